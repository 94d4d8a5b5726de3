upscale_deps = [
  dependency('gio-2.0', required: tools_option),
  # Those of FFmpeg 5.1.
  dependency('libavcodec', version: '>= 59.37', required: tools_option),
  dependency('libavfilter', required: tools_option),
  dependency('libavformat', required: tools_option),
  dependency('libavutil', required: tools_option),
  dependency('libswresample', required: tools_option),
  dependency('libswscale', required: tools_option),
  dependency('libjpeg', required: tools_option),
  dependency('libpng', version: '>= 1.6.32', required: tools_option),
]
foreach dep : upscale_deps
  if not dep.found()
    subdir_done()
  endif
endforeach
heif_dep = dependency('libheif', version: '>= 1.13', required: false)
upscale_exr_dep = []
if have_exr
  upscale_exr_dep = declare_dependency(
    sources: files('../../gst/nis/exr/primaries.c'),
    compile_args: '-DHAVE_OPENEXR',
    dependencies: openexr_dep,
  )
endif

programs += {
  'nis-upscale': executable(
    'nis-upscale',
    'check.c',
    'draft.c',
    'files.c',
    'formats.c',
    'input/input.c',
    'input/source.c',
    'libav.c',
    'main.c',
    'options.c',
    'output/audio.c',
    'output/details.c',
    'output/encoder.c',
    'output/output.c',
    'output/pictures.c',
    'output/subtitles.c',
    'output/target.c',
    'output/video.c',
    'parsers/container.c',
    'parsers/exif.c',
    'parsers/gif.c',
    'progress.c',
    'report.c',
    'sequence.c',
    'stills/exr.c',
    'stills/heif.c',
    'stills/jpeg.c',
    'stills/png.c',
    'stills/still.c',
    'supervisor.c',
    'video/combing.c',
    'video/coverage.c',
    'video/decimator.c',
    'video/decoder.c',
    'video/deinterlacer.c',
    'video/element.c',
    'video/exr.c',
    'video/graph.c',
    'video/pixels.c',
    'video/scaler.c',
    'video/scan.c',
    'video/survey.c',
    'worker.c',
    include_directories: nis_includes,
    c_args: heif_dep.found() ? '-DHAVE_HEIF' : [],
    dependencies: [upscale_deps, heif_dep, upscale_exr_dep, gst_video_dep, math_dep],
    install: true,
  ),
}
install_man('nis-upscale.1')
