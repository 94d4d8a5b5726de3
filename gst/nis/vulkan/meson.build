if not have_vulkan
  vulkan_backend_sources = files('vulkan-disabled.c')
  vulkan_backend_deps = []
  have_gst_vulkan = false
  subdir_done()
endif

gst_vulkan_dep = dependency('gstreamer-vulkan-1.0', version: gst_version, required: get_option('gst-vulkan'))
have_gst_vulkan = gst_vulkan_dep.found()

# Enough to open a device and compile the shaders.
vulkan_compiler_sources = [
  files('api.c', 'device.c', 'image.c', 'instance.c', 'memory.c', 'pipelines.c', 'shaders.c'),
  shader_words,
]
vulkan_backend_sources = vulkan_compiler_sources + files(
  'dmabuf.c',
  'import.c',
  'modifiers.c',
  have_gst_vulkan ? 'neighbour.c' : 'neighbour-disabled.c',
  'pool.c',
  'port.c',
  'program.c',
  'submission.c',
  'tables.c',
  'vulkan-backend.c',
)
# GStreamer's library, like the loader, is opened at run time and not linked.
vulkan_backend_deps = [
  vulkan_headers_dep,
  gmodule_dep,
  gst_vulkan_dep.partial_dependency(compile_args: true, includes: true),
]
