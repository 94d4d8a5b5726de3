python = find_program('python3')

# Each script, and the program that it tries, if any.
example_tests = {
  'upscale': 'nis-upscale',
  'upscale_details': 'nis-upscale',
  'upscale_matrix': 'nis-upscale',
  'upscale_refusals': 'nis-upscale',
  'rtsp_server': 'nis-rtsp-server',
  'player': 'nis-player',
  'cookbook': '',
  'exr': 'nis-upscale',
  'guides': 'nis-guides',
}

# The tests of nisexrdec are not among the examples, which sanitizers leave out.
example_suites = {
  'upscale': ['examples', 'long'],
  'upscale_details': ['examples', 'long'],
  'upscale_matrix': ['examples', 'long'],
  'exr': ['exr'],
}

foreach name, program_name : example_tests
  environment = {
    'GST_PLUGIN_PATH': plugin_dir,
    'GST_REGISTRY': meson.current_build_dir() / 'registry.bin',
    'G_DEBUG': 'fatal-criticals',
    'LC_ALL': 'C.UTF-8',
  }
  needed = [gstnis]
  # A script that is given no program reports a skip.
  if program_name in programs
    environment += {'NIS_PROGRAM': programs[program_name].full_path()}
    needed += programs[program_name]
  endif

  test(
    name == 'guides' ? 'guides-example' : name.replace('_', '-'),
    python,
    args: ['-B', files(f'test_@name@.py')],
    env: environment,
    depends: needed,
    suite: example_suites.get(name, ['examples']),
    # Or it would start last, and run alone.
    priority: name == 'upscale_matrix' ? 1 : 0,
    timeout: 900,
  )
endforeach
