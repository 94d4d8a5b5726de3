# The bits of float that each shader is built for.
shader_variants = {
  'denoise/blend': [32],
  'denoise/follow': [32],
  'denoise/show': [32],
  'denoise/smooth': [32],
  'denoise/survey': [32],
  'interpolate': [32],
  'mix': [32],
  'neural/double': [32],
  'nis/edges': [32],
  'nis/scale': [32, 16],
  'nis/sharpen': [32, 16],
  'reconstruct/accumulate': [32],
  'reconstruct/blend': [32],
  'reconstruct/describe': [32],
  'reconstruct/develop': [32],
  'reconstruct/recall': [32],
  'reconstruct/shade': [32],
  'reconstruct/smooth': [32],
  'reduce': [32],
}

shader_includes = files(
  'common.glsl',
  'cover.glsl',
  'denoise/history.glsl',
  'denoise/move.glsl',
  'luma.glsl',
  'nis/detail.glsl',
  'packing.glsl',
  'reconstruct/guides.glsl',
  'reconstruct/notes.glsl',
  'reconstruct/planes.glsl',
  '../gst/nis/core/constants.h',
  '../gst/nis/core/denoise-constants.h',
  '../gst/nis/core/reconstruct-constants.h',
  '../gst/nis/vulkan/passes/shader-interface.h',
)

# The words of each module as C text, and the same module as a binary for
# spirv-val.
shader_words = []
shader_binaries = {}

foreach shader, precisions : shader_variants
  foreach bits : precisions
    name = f'@shader@-fp@bits@'.replace('/', '-')
    compile = [
      glslang, '--quiet', '--target-env', 'vulkan1.1',
      '-I' + meson.current_source_dir(),
      '-I' + meson.project_source_root() / 'gst/nis',
      bits == 16 ? '-DHALF=1' : '-DHALF=0', '-o', '@OUTPUT@', '@INPUT@',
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
