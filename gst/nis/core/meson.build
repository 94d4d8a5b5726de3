core_dep = declare_dependency(
  link_with: static_library(
    'niscore',
    'banks.c',
    'format.c',
    'frame.c',
    'plan.c',
    'tuning.c',
    include_directories: nis_includes,
    gnu_symbol_visibility: 'hidden',
  ),
  include_directories: nis_includes,
  dependencies: math_dep,
)
