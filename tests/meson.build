gst_check_dep = dependency('gstreamer-check-1.0', version: gst_version, required: get_option('tests'))
if not gst_check_dep.found()
  subdir_done()
endif

test_includes = include_directories('.')
spy_dep = []
if have_vulkan
  subdir('spy')
endif

support_deps = [gst_check_dep, gst_video_dep, kernels_dep, spy_dep]
support_dep = declare_dependency(
  link_with: static_library(
    'support',
    'model/model.c',
    'model/picture.c',
    'model/plane.c',
    'support/buffers.c',
    'support/rig.c',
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

# A cap of a tier gives the best CPU kernel at or below it.
every_target = tier_flags.keys() + ['vulkan']
suites = {
  'model': ['c'],
  'conformance': every_target,
}

foreach name, targets : suites
  program = executable(name, 'check' / name + '.c', dependencies: support_dep)
  foreach target : targets
    test(
      f'@name@-@target@',
      program,
      args: target,
      depends: gstnis,
      env: test_env,
      suite: target == 'vulkan' ? 'vulkan' : 'cpu',
      timeout: 900,
    )
  endforeach
endforeach

subdir('bench')
subdir('examples')
subdir('kernels')
