# A project of its own. It needs a subprojects/gst-nis.wrap: see
# docs/installing.md.
project('embed', 'c', meson_version: '>= 1.0')

executable(
  'embed',
  'embed.c',
  dependencies: dependency('gstnis', default_options: ['default_library=static']),
)
