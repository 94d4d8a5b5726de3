if not have_vulkan
  vulkan_backend_sources = files('vulkan-disabled.c')
  vulkan_backend_deps = []
  have_gst_vulkan = false
  subdir_done()
endif

gst_vulkan_dep = dependency('gstreamer-vulkan-1.0', version: gst_version, required: get_option('gst-vulkan'))
have_gst_vulkan = gst_vulkan_dep.found()

# Enough to open a device and compile the shaders.
vulkan_compiler_sources = shader_words + files(
  'chroma/family.c',
  'denoise/family.c',
  'denoise/history.c',
  'denoise/state.c',
  'device/api.c',
  'device/device.c',
  'device/image.c',
  'device/instance.c',
  'device/memory.c',
  'device/quirks.c',
  'device/submission.c',
  'families.c',
  'neural/family.c',
  'neural/history.c',
  'neural/residual.c',
  'neural/tables.c',
  'nis/family.c',
  'passes/compiler.c',
  'passes/dispatch.c',
  'passes/pieces.c',
  'passes/pipelines.c',
  'passes/shaders.c',
  'passes/tables.c',
  'reconstruct/family.c',
  'reconstruct/history.c',
  'reconstruct/state.c',
  'repair/family.c',
  'repair/state.c',
  'resample/interpolate.c',
  'resample/mix.c',
  'resample/reduce.c',
)
vulkan_backend_sources = vulkan_compiler_sources + files(
  'frames/dmabuf.c',
  'frames/export.c',
  'frames/guide-port.c',
  'frames/import.c',
  'frames/modifiers.c',
  have_gst_vulkan ? 'frames/neighbour.c' : 'frames/neighbour-disabled.c',
  'frames/pool.c',
  'frames/port.c',
  'program.c',
  'states.c',
  'vulkan-backend.c',
)
# GStreamer's library, like the loader, is opened at run time and not linked.
vulkan_backend_deps = [
  vulkan_headers_dep,
  gmodule_dep,
  cc.find_library('dl', required: false),
  gst_vulkan_dep.partial_dependency(compile_args: true, includes: true),
]
