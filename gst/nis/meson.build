nis_includes = include_directories('.')

subdir('core')
subdir('cpu')
subdir('vulkan')

gstnis = library(
  'gstnis',
  'gstnisbuffer.c',
  'gstniscaps.c',
  'gstnisengine.c',
  'gstnisplan.c',
  'gstnisproperties.c',
  'gstnisscale.c',
  'gstnissize.c',
  'plugin.c',
  cpu_backend_sources,
  vulkan_backend_sources,
  c_args: [
    '-DPACKAGE="@0@"'.format(meson.project_name()),
    '-DVERSION="@0@"'.format(meson.project_version()),
  ],
  include_directories: root_includes,
  dependencies: [gst_video_dep, kernels_dep, vulkan_backend_deps],
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: get_option('libdir') / 'gstreamer-1.0',
)

plugin_dir = meson.current_build_dir()
meson.add_devenv({'GST_PLUGIN_PATH': plugin_dir}, method: 'prepend')
