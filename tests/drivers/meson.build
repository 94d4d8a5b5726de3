# The programs of scripts/test-drivers.
if not have_vulkan
  subdir_done()
endif

shared_module(
  'nisshim',
  'shim/amdgpu.c',
  'shim/i915.c',
  'shim/others.c',
  'shim/prime.c',
  'shim/udev.c',
  'shim/v3d.c',
  dependencies: [dependency('gobject-2.0'), drm_headers_dep],
)

executable('launch', 'launch.c', dependencies: gst_video_dep)

executable(
  'imports',
  'imports.c',
  '../model/picture.c',
  '../model/plane.c',
  '../support/buffers.c',
  '../support/samples.c',
  include_directories: test_includes,
  dependencies: [gst_allocators_dep, gst_check_dep, gst_video_dep, math_dep],
)

executable(
  'shader-stats',
  'shader-stats.c',
  'shader-list.c',
  vulkan_compiler_sources,
  include_directories: root_includes,
  dependencies: [core_dep, drm_headers_dep, gst_video_dep, vulkan_backend_deps],
)
