executable('search-motion', 'search-motion.c', dependencies: kernels_dep, build_by_default: false)
