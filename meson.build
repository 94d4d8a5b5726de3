project(
  'gst-nis',
  'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=debugoptimized'],
)

if host_machine.endian() != 'little'
  error('The kernels read pixels as little-endian words')
endif

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  cc.get_supported_arguments(
    '-Wmissing-prototypes',
    '-Wshadow',
    '-Wvla',
    '-Wno-missing-field-initializers',
    '-Wno-unused-parameter',
  ),
  language: 'c',
)
root_includes = include_directories('.')

gst_version = '>= 1.22'
math_dep = cc.find_library('m', required: false)
gmodule_dep = dependency('gmodule-no-export-2.0')
gst_video_dep = dependency('gstreamer-video-1.0', version: gst_version)
gst_allocators_dep = dependency('gstreamer-allocators-1.0', version: gst_version)
# Only its fourccs and modifiers are used, so it is not linked.
drm_headers_dep = dependency('libdrm', version: '>= 2.4.107').partial_dependency(compile_args: true)

vulkan_dep = dependency('vulkan', required: get_option('vulkan'))
glslang = find_program('glslang', 'glslangValidator', required: get_option('vulkan'))
have_vulkan = vulkan_dep.found() and glslang.found()
if have_vulkan
  # The loader is opened at run time, not linked.
  vulkan_headers_dep = vulkan_dep.partial_dependency(compile_args: true)
  subdir('shaders')
endif

# Its C library came with this version. The linker leaves out those of C++.
openexr_dep = dependency('OpenEXR', version: '>= 3.1', required: get_option('exr'), include_type: 'system')
have_exr = openexr_dep.found()

subdir('gst/nis')

# For a program that links the plugin in.
gstnis_dep = declare_dependency(link_with: gstnis, dependencies: gst_video_dep)
meson.override_dependency('gstnis', gstnis_dep)

# The programs that could be built, by name.
programs = {}
tools_option = get_option('tools').disable_auto_if(meson.is_subproject())
subdir('tools/nis-self-test')
subdir('tools/nis-upscale')
subdir('examples')
subdir('training')

if get_option('tests').disable_auto_if(meson.is_subproject()).allowed()
  subdir('tests')
endif

summary('Programs', programs.keys(), list_sep: ' ')
summary({'Vulkan': have_vulkan, 'nisexrdec': have_exr, 'CPU kernels': tier_flags.keys()}, bool_yn: true, list_sep: ' ')
