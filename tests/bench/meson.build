race_deps = [
  gst_video_dep,
  dependency('gstreamer-check-1.0', required: false, disabler: true),
  dependency('libavfilter', required: false, disabler: true),
  dependency('libavutil', required: false, disabler: true),
]
executable('race', 'ffmpeg.c', 'gstreamer.c', 'race.c', dependencies: race_deps)
