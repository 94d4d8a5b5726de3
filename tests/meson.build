gst_check_dep = dependency('gstreamer-check-1.0', version: gst_version, required: get_option('tests'))
if not gst_check_dep.found()
  subdir_done()
endif

test_includes = include_directories('.')
spy_dep = []
layers = {}
if have_vulkan
  subdir('spy')
endif

support_deps = [
  dependency('gstreamer-app-1.0', version: gst_version),
  dependency('gstreamer-controller-1.0', version: gst_version),
  drm_headers_dep,
  gst_allocators_dep,
  gst_check_dep,
  gst_video_dep,
  kernels_dep,
  spy_dep,
]
support_dep = declare_dependency(
  link_with: static_library(
    'support',
    'model/alpha.c',
    'model/chroma.c',
    'model/interpolate.c',
    'model/mix.c',
    'model/model.c',
    'model/neural.c',
    'model/nis.c',
    'model/picture.c',
    'model/plane.c',
    'model/reduce.c',
    'support/buffers.c',
    'support/chain.c',
    'support/dmabuf.c',
    'support/film.c',
    'support/process.c',
    'support/rig.c',
    'support/samples.c',
    'support/scene.c',
    'support/suite.c',
    'support/vectors.c',
    c_args: '-DVECTORS_DIR="@0@"'.format(meson.current_source_dir() / 'data/vectors'),
    dependencies: support_deps,
  ),
  include_directories: test_includes,
  dependencies: support_deps,
)

test_env = environment()
test_env.set('GST_PLUGIN_PATH_1_0', plugin_dir)
test_env.set('GST_REGISTRY_1_0', meson.current_build_dir() / 'registry.bin')
# Presets that a test saves go here.
test_env.set('XDG_DATA_HOME', meson.current_build_dir())
# What a thread has freed into its own caches, up to 240 KB, would count as in use.
test_env.set('GLIBC_TUNABLES', 'glibc.malloc.tcache_count=0')
test_env.set('G_SLICE', 'always-malloc')

analytics_dep = dependency('gstreamer-analytics-1.0', version: '>= 1.28', required: false)

# "cpu" is the best tier that the processor has.
both_back_ends = ['cpu', 'vulkan']
every_tier = tier_flags.keys() + ['vulkan']
checks = {
  'alpha': {'targets': both_back_ends},
  'auto-method': {'targets': ['cpu'], 'sources': files('../gst/nis/element/auto-method.c')},
  'bad-buffers': {'targets': both_back_ends},
  'chroma': {'targets': both_back_ends},
  'conformance': {'targets': every_tier + ['vulkan-fp16']},
  'conversion': {'targets': both_back_ends},
  'current': {
    'targets': ['cpu'],
    'needs': analytics_dep,
    'c_args': analytics_dep.found() ? '-DHAVE_ANALYTICS_1_28' : [],
  },
  'denoise': {'targets': both_back_ends},
  'formats': {'targets': both_back_ends + ['vulkan-rare']},
  'guides': {'targets': both_back_ends},
  'history': {'targets': both_back_ends},
  'model': {'targets': ['cpu']},
  'negotiation': {
    'targets': ['cpu'],
    'sources': negotiation_sources,
    'c_args': [
      '-DBUILD_DIR="@0@"'.format(meson.current_build_dir()),
      '-DPRESETS_DIR="@0@"'.format(meson.current_source_dir() / 'data/presets'),
    ],
  },
  'neighbours': {'targets': both_back_ends},
  'neural': {'targets': both_back_ends},
  'pictures': {'targets': both_back_ends},
  'pipelines': {'targets': both_back_ends},
  'plans': {'targets': ['cpu']},
  'reconstruct': {'targets': both_back_ends},
  'repair': {'targets': both_back_ends},
  'reference': {
    'targets': ['cpu'],
    'c_args': '-DREFERENCE="@0@"'.format(meson.project_source_root() / 'docs/element.md'),
  },
  'rivals': {'targets': ['cpu'], 'suite': 'others'},
  'windows': {'targets': ['cpu'], 'suite': 'others', 'needs': dependency('gio-2.0')},
  'sky': {'targets': ['cpu'], 'sources': files('../gst/nis/exr/sky.c')},
  'stats': {'targets': ['cpu'], 'sources': files('../gst/nis/element/engine/stats.c')},
  'stream': {'targets': both_back_ends},
  'temporal': {'targets': both_back_ends},
  'dmabuf': {'targets': both_back_ends, 'suite': 'dmabuf'},
  'dmabuf-fences': {'targets': both_back_ends, 'suite': 'dmabuf'},
  'monkey': {'targets': both_back_ends},
  'soak': {'targets': both_back_ends, 'suite': 'slow'},
  'threads': {'targets': both_back_ends, 'suite': 'threads'},
  'workers': {'targets': ['cpu'], 'sources': files('../gst/nis/cpu/threads/cores.c')},
}
if have_vulkan
  checks += {
    'dmabuf-camera': {'targets': ['vulkan'], 'suite': 'dmabuf'},
    'dmabuf-drivers': {'targets': ['vulkan'], 'suite': 'dmabuf'},
    'dmabuf-import': {'targets': ['vulkan'], 'suite': 'dmabuf'},
    'faults': {'targets': ['vulkan']},
    'device': {'targets': ['vulkan']},
    'device-networks': {'targets': ['vulkan']},
    'device-pieces': {'targets': ['vulkan']},
    'device-pipelines': {'targets': ['vulkan']},
    'laptop': {'targets': ['vulkan']},
  }
endif
if have_gst_vulkan
  checks += {'images': {'targets': ['vulkan'], 'needs': gst_vulkan_dep}}
endif

# These two differ only in their shaders, so sanitizers and the guest can do
# without.
suite_of_target = {'vulkan': 'vulkan', 'vulkan-fp16': 'slow', 'vulkan-rare': 'slow'}

# Only `scripts/test --all` waits for these.
long_tests = [
  'alpha-vulkan',
  'chroma-vulkan',
  'conformance-vulkan',
  'conversion-vulkan',
  'denoise-vulkan',
  'device-networks-vulkan',
  'device-pieces-vulkan',
  'device-pipelines-vulkan',
  'faults-vulkan',
  'formats-vulkan',
  'guides-vulkan',
  'history-vulkan',
  'monkey-vulkan',
  'neighbours-vulkan',
  'neural-vulkan',
  'pictures-vulkan',
  'pipelines-vulkan',
  'reconstruct-vulkan',
  'repair-vulkan',
  'stream-vulkan',
  'temporal-vulkan',
  'threads-vulkan',
]

# These try shaders, which no sanitizer sees, and spend their time compiling them.
shader_tests = [
  'alpha-vulkan',
  'chroma-vulkan',
  'conformance-vulkan',
  'conversion-vulkan',
  'denoise-vulkan',
  'device-networks-vulkan',
  'formats-vulkan',
  'guides-vulkan',
  'neural-vulkan',
  'pictures-vulkan',
  'reconstruct-vulkan',
  'repair-vulkan',
  'temporal-vulkan',
]

foreach name, check : checks
  program = executable(
    name,
    'check' / name + '.c',
    check.get('sources', []),
    c_args: check.get('c_args', []),
    dependencies: [support_dep, check.get('needs', [])],
  )
  foreach target : check['targets']
    suites = [check.get('suite', suite_of_target.get(target, 'cpu'))]
    suites += f'@name@-@target@' in long_tests ? 'long' : []
    suites += f'@name@-@target@' in shader_tests ? 'shaders' : []
    test(
      f'@name@-@target@',
      program,
      args: target,
      depends: [gstnis, layers.get('mend', [])],
      env: test_env,
      suite: suites,
      timeout: 900,
    )
  endforeach
endforeach

if 'nis-self-test' in programs and have_vulkan
  test(
    'self-test',
    programs['nis-self-test'],
    args: ['--size', '96x64'],
    depends: gstnis,
    env: test_env,
    suite: ['examples', 'long'],
    timeout: 900,
  )
  self_test_env = test_env
  self_test_env.set('NIS_PROGRAM', programs['nis-self-test'].full_path())
  self_test_env.set('SPY_DIR', meson.current_build_dir() / 'spy')
  test(
    'self-test-speed',
    find_program('python3'),
    args: ['-B', files('examples/test_self_test.py')],
    depends: [gstnis, programs['nis-self-test'], layers['mend'], layers['spy']],
    env: self_test_env,
    suite: ['examples', 'long'],
    timeout: 900,
  )
endif

subdir('bench')
subdir('drivers')
subdir('examples')
subdir('kernels')
