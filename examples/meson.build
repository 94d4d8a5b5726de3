examples_option = get_option('examples').disable_auto_if(meson.is_subproject())

example_libraries = {
  'guides': ['gstreamer-1.0'],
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
    programs += {f'nis-@name@': executable(f'nis-@name@', name + '.c', dependencies: deps)}
  endif
endforeach
