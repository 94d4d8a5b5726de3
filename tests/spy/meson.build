spy_dep = declare_dependency(
  link_with: shared_library(
    'nisspy',
    'spy.c',
    include_directories: test_includes,
    dependencies: [dependency('glib-2.0'), drm_headers_dep, vulkan_headers_dep],
  ),
  dependencies: [vulkan_dep],
  compile_args: '-DSPY_DIR="@0@"'.format(meson.current_build_dir()),
)
configure_file(input: 'spy.json', output: 'spy.json', copy: true)
