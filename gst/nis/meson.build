nis_includes = include_directories('.')

subdir('core')
subdir('cpu')
subdir('vulkan')

negotiation_sources = files(
  'negotiation/caps.c',
  'negotiation/fixate.c',
  'negotiation/foreign.c',
  'negotiation/job.c',
  'negotiation/size.c',
  'video/formats.c',
  'video/stream.c',
)

exr_dep = []
if have_exr
  exr_dep = declare_dependency(
    sources: files(
      'exr/blender.c',
      'exr/file.c',
      'exr/gstnisexrdec.c',
      'exr/note.c',
      'exr/passes.c',
      'exr/primaries.c',
      'exr/reflections.c',
      'exr/samples.c',
      'exr/sky.c',
    ),
    compile_args: '-DHAVE_OPENEXR',
    dependencies: openexr_dep,
  )
endif

gstnis = library(
  'gstnis',
  'element/allocation.c',
  'element/auto-method.c',
  'element/caps-methods.c',
  'element/drops.c',
  'element/engine/engine.c',
  'element/engine/gpu-search.c',
  'element/engine/stats.c',
  'element/gstnisscale.c',
  'element/instance.c',
  'element/pacing.c',
  'element/presets.c',
  'element/processor.c',
  'element/properties.c',
  'element/signals.c',
  'element/va-display.c',
  'negotiation/query.c',
  'plugin.c',
  'video/buffer.c',
  'video/dmabuf-file.c',
  'video/guides.c',
  'video/map.c',
  'video/meta.c',
  'video/repack.c',
  negotiation_sources,
  cpu_backend_sources,
  vulkan_backend_sources,
  c_args: [
    '-DPACKAGE="@0@"'.format(meson.project_name()),
    '-DVERSION="@0@"'.format(meson.project_version()),
  ],
  include_directories: root_includes,
  dependencies: [gst_video_dep, gst_allocators_dep, drm_headers_dep, exr_dep, kernels_dep, vulkan_backend_deps],
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: get_option('libdir') / 'gstreamer-1.0',
)

plugin_dir = meson.current_build_dir()
meson.add_devenv({'GST_PLUGIN_PATH': plugin_dir}, method: 'prepend')
