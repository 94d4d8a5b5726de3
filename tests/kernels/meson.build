# Needs no GStreamer: .ci/cross builds it for AArch64 with the kernels alone.
trials_dep = declare_dependency(
  link_with: static_library('trials', 'pattern.c', 'rendering.c', 'surface.c', 'trial.c', dependencies: kernels_dep),
  dependencies: kernels_dep,
)
kernel_checker = executable('checker', 'bench.c', 'checker.c', dependencies: trials_dep)

foreach tier : tier_builds.keys()
  # These touch the same memory as another tier, so a sanitizer can do without.
  suites = ['kernels'] + (tier == 'sse4.1' or tier not in tier_flags ? ['twins'] : [])
  test('kernels-' + tier, kernel_checker, args: tier, suite: suites, timeout: 600)
endforeach

test('kernels-cells', executable('cells', 'cells.c', dependencies: trials_dep), suite: 'kernels')
