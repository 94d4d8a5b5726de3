# Needs no GStreamer: .ci/cross builds it for AArch64 with the kernels alone.
kernel_checker = executable(
  'checker',
  'bench.c',
  'checker.c',
  'pattern.c',
  'surface.c',
  'trial.c',
  dependencies: kernels_dep,
)

foreach tier : tier_flags.keys()
  test('kernels-' + tier, kernel_checker, args: tier, suite: 'kernels', timeout: 600)
endforeach
