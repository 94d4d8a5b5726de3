if have_vulkan
  vulkan_backend_sources = [
    files(
      'api.c',
      'device.c',
      'memory.c',
      'pipeline.c',
      'shaders.c',
      'staging.c',
      'submission.c',
      'vulkan-backend.c',
    ),
    shader_words,
  ]
  vulkan_backend_deps = [vulkan_headers_dep, gmodule_dep]
else
  vulkan_backend_sources = files('vulkan-disabled.c')
  vulkan_backend_deps = []
endif
