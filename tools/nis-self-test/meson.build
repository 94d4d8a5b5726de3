if tools_option.allowed()
  programs += {
    'nis-self-test': executable(
      'nis-self-test',
      'main.c',
      'speed.c',
      'trial.c',
      dependencies: [gst_video_dep, math_dep],
      install: true,
    ),
  }
  install_man('nis-self-test.1')
endif
