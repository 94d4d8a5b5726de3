python = find_program('python3')

# Each script, and the program that it tries, if any.
example_tests = {
  'rtsp_server': 'nis-rtsp-server',
  'player': 'nis-player',
  'cookbook': '',
  'exr': 'nis-upscale',
  'guides': 'nis-guides',
}

# Sanitizers leave out the suite examples, so these have their own.
example_suites = {'exr': ['exr']}
foreach part : ['', '_details', '_fields', '_kinds', '_matrix', '_parts', '_process', '_refusals']
  example_tests += {'upscale' + part: 'nis-upscale'}
  example_suites += {'upscale' + part: part == '_refusals' ? ['upscale'] : ['upscale', 'long']}
endforeach
# It takes as long as all the others, along the same paths.
example_suites += {'upscale_matrix': ['upscale', 'slow']}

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
