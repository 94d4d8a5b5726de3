upscale_deps = [
  dependency('gio-2.0', required: tools_option),
  dependency('gstreamer-pbutils-1.0', version: gst_version, required: tools_option),
  dependency('gstreamer-tag-1.0', version: gst_version, required: tools_option),
  dependency('libpng', version: '>= 1.6.32', required: tools_option),
]
foreach dep : upscale_deps
  if not dep.found()
    subdir_done()
  endif
endforeach

programs += {
  'nis-upscale': executable(
    'nis-upscale',
    'alpha.c',
    'audio.c',
    'check.c',
    'elements/gif-parser.c',
    'elements/png-decoder.c',
    'files.c',
    'formats.c',
    'headers/boxes.c',
    'headers/ebml.c',
    'headers/matroska.c',
    'headers/mp4.c',
    'headers/node.c',
    'headers/still.c',
    'main.c',
    'media.c',
    'options.c',
    'pipeline.c',
    'progress.c',
    'report.c',
    'sequence.c',
    'source.c',
    'still.c',
    'subtitles.c',
    'supervisor.c',
    'survey.c',
    'timing.c',
    'video.c',
    'worker.c',
    dependencies: [upscale_deps, gst_video_dep, math_dep],
    install: true,
  ),
}
install_man('nis-upscale.1')
