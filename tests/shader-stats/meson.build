if have_vulkan
  executable(
    'shader-stats',
    'shader-stats.c',
    vulkan_compiler_sources,
    include_directories: root_includes,
    dependencies: [core_dep, gst_video_dep, vulkan_backend_deps],
  )
endif
