# The same sources are built for each tier. Keep these in step with the table
# in tiers.c, which picks one at run time.
tier_flags = {'c': []}
if host_machine.cpu_family() == 'x86_64'
  tier_flags += {
    'sse4.1': ['-msse4.1'],
    # With sixteen registers, GCC's early scheduling spills less. The loops that
    # pick samples have a test that it would otherwise leave inside them.
    'avx2': ['-mavx2'] + cc.get_supported_arguments(
      '-fschedule-insns',
      '-fsched-pressure',
      '--param=max-unswitch-insns=200',
    ),
    'avx512': [
      '-mavx512f',
      '-mavx512bw',
      '-mavx512vl',
      '-mprefer-vector-width=512',
    ],
  }
elif host_machine.cpu_family() == 'aarch64'
  tier_flags += {'neon': []}
endif

# Floats must round alike on every tier, so nothing is fused; the other two let
# loops with comparisons and square roots be vectorised.
float_flags = ['-ffp-contract=off', '-fno-math-errno', '-fno-trapping-math']

# The scaler starts several chains of work before it ends any. GCC would move
# each step next to its use, which leaves the processor waiting on one chain.
order_flags = cc.get_supported_arguments('-fno-tree-ter')

tier_sources = files(
  'chroma/kernels/detail.c',
  'chroma/kernels/slopes.c',
  'denoise/kernels/block-stats.c',
  'denoise/kernels/motion-compensate.c',
  'denoise/kernels/motion-search.c',
  'denoise/kernels/samples.c',
  'denoise/kernels/spatial.c',
  'denoise/kernels/temporal.c',
  'kernels/alpha.c',
  'kernels/float-math.c',
  'kernels/float-pack.c',
  'kernels/pack.c',
  'kernels/unpack.c',
  'neural/kernels/activity.c',
  'neural/kernels/doubling.c',
  'neural/kernels/first-layer.c',
  'neural/kernels/history.c',
  'neural/kernels/layers.c',
  'nis/kernels/edge-map.c',
  'nis/kernels/scale-cells.c',
  'nis/kernels/scale-strips.c',
  'nis/kernels/sharpen.c',
  'reconstruct/kernels/gbuffer.c',
  'reconstruct/kernels/reproject.c',
  'reconstruct/kernels/resolve.c',
  'reconstruct/kernels/svgf.c',
  'reconstruct/kernels/taa.c',
  'repair/kernels/deband.c',
  'repair/kernels/deblock.c',
  'resample/kernels/convert.c',
  'resample/kernels/cubic.c',
  'resample/kernels/interpolate.c',
  'resample/kernels/reduce.c',
)

# The networks are built again for the instructions that some processors add to a
# tier. A compiler that lacks a flag builds the plain kernel once more.
dot_products = {
  'avx2': ['avx2-vnni', '-mavxvnni'],
  'avx512': ['avx512-vnni', '-mavx512vnni'],
  'neon': ['neon-dot', '-march=armv8.2-a+dotprod'],
}

tier_builds = {}
foreach tier, flags : tier_flags
  flags += ['-DNIS_TIER_' + tier.replace('.', '').to_upper()]
  tier_builds += {tier: [tier_sources, flags]}
  if tier in dot_products
    flags += ['-DNIS_DOT_PRODUCTS'] + cc.get_supported_arguments(dot_products[tier][1])
    tier_builds += {dot_products[tier][0]: [files('neural/kernels/layers.c'), flags]}
  endif
endforeach

tier_libraries = []
foreach tier, build : tier_builds
  tier_libraries += static_library(
    'nistier-' + tier,
    build[0],
    c_args: build[1] + float_flags + order_flags,
    include_directories: nis_includes,
    # They count on loops being unrolled and vectorised, in any build type.
    override_options: ['optimization=3'],
    gnu_symbol_visibility: 'hidden',
  )
endforeach

kernels_dep = declare_dependency(
  link_with: static_library(
    'niskernels',
    'chain.c',
    'chroma/family.c',
    'denoise/family.c',
    'denoise/history-update.c',
    'denoise/history.c',
    'denoise/kernels/fixed-denoise.c',
    'denoise/state.c',
    'families.c',
    'kernels/fixed.c',
    'neural/family.c',
    'neural/history.c',
    'neural/kernels/fixed-network.c',
    'neural/past.c',
    'neural/pieces.c',
    'neural/residual.c',
    'neural/samples.c',
    'nis/family.c',
    'reconstruct/debug-views.c',
    'reconstruct/family.c',
    'reconstruct/history.c',
    'reconstruct/partition.c',
    'reconstruct/state.c',
    'reconstruct/sweep.c',
    'repair/area.c',
    'repair/family.c',
    'repair/state.c',
    'resample/cubic.c',
    'resample/float-reduction.c',
    'resample/interpolate.c',
    'resample/kernels/fixed-matrix.c',
    'resample/kernels/fixed-reduction.c',
    'resample/mix.c',
    'resample/reduce.c',
    'rows/alpha-bleed.c',
    'rows/band.c',
    'rows/fixed-rows.c',
    'rows/float-rows.c',
    'rows/luma-rows.c',
    'schedule.c',
    'states.c',
    'tiers/tiers.c',
    link_with: tier_libraries,
    dependencies: core_dep,
    gnu_symbol_visibility: 'hidden',
  ),
  dependencies: core_dep,
)

cpu_backend_sources = files('threads/cores.c', 'cpu-backend.c', 'threads/workers.c')
