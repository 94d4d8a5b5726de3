upscale_deps = [
  dependency('gio-2.0', required: tools_option),
  dependency('gstreamer-pbutils-1.0', version: gst_version, required: tools_option),
]
if upscale_deps[0].found() and upscale_deps[1].found()
  programs += {
    'nis-upscale': executable(
      'nis-upscale',
      'files.c',
      'formats.c',
      'interrupt.c',
      'jpeg.c',
      'main.c',
      'options.c',
      'pipeline.c',
      'progress.c',
      dependencies: upscale_deps,
      install: true,
    ),
  }
  install_man('nis-upscale.1')
endif
