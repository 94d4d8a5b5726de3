subdir('bench')
subdir('examples')
subdir('kernels')
