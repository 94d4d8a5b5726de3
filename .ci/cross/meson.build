# The kernels and their checker alone, for a target whose GStreamer is not at
# hand. .ci/run puts this file beside links to gst/ and tests/.
project(
  'gst-nis-kernels',
  'c',
  meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'warning_level=2', 'werror=true', 'buildtype=debugoptimized'],
)
add_project_arguments('-D_GNU_SOURCE', '-Wno-missing-field-initializers', '-Wno-unused-parameter', language: 'c')

cc = meson.get_compiler('c')
math_dep = cc.find_library('m')
# Its fourccs are the same on any processor.
drm_headers_dep = dependency('libdrm', native: true).partial_dependency(compile_args: true)
nis_includes = include_directories('gst/nis')

subdir('gst/nis/core')
subdir('gst/nis/cpu')
subdir('tests/kernels')
