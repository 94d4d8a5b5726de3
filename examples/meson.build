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

foreach name, library : {'player': 'gtk+-3.0', 'rtsp-server': 'gstreamer-rtsp-server-1.0'}
  library_dep = dependency(library, required: examples_option, include_type: 'system')
  if library_dep.found()
    example_programs += {
      f'nis-@name@': executable(
        f'nis-@name@',
        name + '.c',
        dependencies: [gst_video_dep, library_dep],
      ),
    }
  endif
endforeach

summary('Programs', example_programs.keys(), list_sep: ' ')
