tools_option = get_option('tools').disable_auto_if(meson.is_subproject())
examples_option = get_option('examples').disable_auto_if(meson.is_subproject())

# The programs that could be built, by name.
example_programs = {}

upscale_deps = [
  dependency('gio-2.0', required: tools_option),
  dependency('gstreamer-pbutils-1.0', version: gst_version, required: tools_option),
]
if upscale_deps[0].found() and upscale_deps[1].found()
  example_programs += {
    'nis-upscale': executable(
      'nis-upscale',
      'upscale/files.c',
      'upscale/formats.c',
      'upscale/interrupt.c',
      'upscale/jpeg.c',
      'upscale/main.c',
      'upscale/options.c',
      'upscale/pipeline.c',
      'upscale/progress.c',
      dependencies: upscale_deps,
      install: true,
    ),
  }
  install_man('upscale/nis-upscale.1')
endif

example_libraries = {
  'player': ['gtk+-3.0'],
  'rtsp-server': ['gstreamer-rtsp-1.0', 'gstreamer-rtsp-server-1.0'],
}
foreach name, libraries : example_libraries
  deps = [gst_video_dep]
  all_found = true
  foreach library : libraries
    deps += dependency(library, required: examples_option, include_type: 'system')
    all_found = all_found and deps[-1].found()
  endforeach
  if all_found
    example_programs += {f'nis-@name@': executable(f'nis-@name@', name + '.c', dependencies: deps)}
  endif
endforeach

summary('Programs', example_programs.keys(), list_sep: ' ')
