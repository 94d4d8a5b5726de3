# Each shader is built once for each number of channels that it serves.
shader_variants = {
  'scale': [1, 4],
  'sharpen': [1, 4],
  'interpolate': [1, 2],
  'copy': [1, 2],
}

shader_includes = files(
  'common.glsl',
  'luma.glsl',
  '../gst/nis/core/constants.h',
  '../gst/nis/vulkan/shader-interface.h',
)

# The words of each module as C text, and the same module as a binary for
# spirv-val.
shader_words = []
shader_binaries = {}

foreach shader, channel_counts : shader_variants
  foreach channels : channel_counts
    name = f'@shader@-@channels@'
    compile = [
      glslang, '--quiet', '--target-env', 'vulkan1.1',
      '-I' + meson.project_source_root() / 'gst/nis',
      f'-DCHANNELS=@channels@', '-o', '@OUTPUT@', '@INPUT@',
    ]
    shader_words += custom_target(
      input: shader + '.comp',
      output: name + '.inc',
      command: compile + ['-x'],
      depend_files: shader_includes,
    )
    shader_binaries += {
      name: custom_target(
        input: shader + '.comp',
        output: name + '.spv',
        command: compile,
        depend_files: shader_includes,
      ),
    }
  endforeach
endforeach
