nis_includes = include_directories('.')

subdir('core')
subdir('cpu')
subdir('vulkan')

negotiation_sources = files('gstniscaps.c', 'gstnisfixate.c', 'gstnissize.c', 'gstnisstream.c')

gstnis = library(
  'gstnis',
  'gstnisallocation.c',
  'gstnisengine.c',
  'gstnisframe.c',
  'gstnismeta.c',
  'gstnisplan.c',
  'gstnispresets.c',
  'gstnisproperties.c',
  'gstnisscale.c',
  'gstnisscaling.c',
  'plugin.c',
  negotiation_sources,
  cpu_backend_sources,
  vulkan_backend_sources,
  c_args: [
    '-DPACKAGE="@0@"'.format(meson.project_name()),
    '-DVERSION="@0@"'.format(meson.project_version()),
  ],
  include_directories: root_includes,
  dependencies: [gst_video_dep, gst_allocators_dep, drm_headers_dep, kernels_dep, vulkan_backend_deps],
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: get_option('libdir') / 'gstreamer-1.0',
)

plugin_dir = meson.current_build_dir()
meson.add_devenv({'GST_PLUGIN_PATH': plugin_dir}, method: 'prepend')
