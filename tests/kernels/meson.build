# Needs no GStreamer: .ci/cross builds it for AArch64 with the kernels alone.
trials_dep = declare_dependency(
  link_with: static_library('trials', 'pattern.c', 'surface.c', 'trial.c', dependencies: kernels_dep),
  dependencies: kernels_dep,
)
kernel_checker = executable('checker', 'bench.c', 'checker.c', dependencies: trials_dep)

foreach tier : tier_builds.keys()
  test('kernels-' + tier, kernel_checker, args: tier, suite: 'kernels', timeout: 600)
endforeach

test('kernels-cells', executable('cells', 'cells.c', dependencies: trials_dep), suite: 'kernels')
