core_dep = declare_dependency(
  link_with: static_library(
    'niscore',
    'banks.c',
    'colour.c',
    'format.c',
    'frame.c',
    'geometry.c',
    'plan.c',
    'reduction.c',
    'tuning.c',
    include_directories: nis_includes,
    dependencies: drm_headers_dep,
    gnu_symbol_visibility: 'hidden',
  ),
  include_directories: nis_includes,
  dependencies: math_dep,
)
