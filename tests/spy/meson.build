layers = {}
foreach name, sources : {'mend': ['mend.c'], 'spy': ['claims.c', 'clock.c', 'memory.c', 'spy.c']}
  layers += {
    name: shared_library(
      'nis' + name,
      sources,
      include_directories: test_includes,
      dependencies: [dependency('glib-2.0'), drm_headers_dep, vulkan_headers_dep],
    ),
  }
  configure_file(input: 'layer.json.in', output: name + '.json', configuration: {'NAME': name})
endforeach

spy_dep = declare_dependency(
  link_with: layers['spy'],
  dependencies: [drm_headers_dep, vulkan_dep],
  compile_args: '-DSPY_DIR="@0@"'.format(meson.current_build_dir()),
)
