# The bits of float that each shader is built for.
shader_variants = {
  'denoise/block-stats': [32],
  'denoise/debug-view': [32],
  'denoise/motion-search': [32],
  'denoise/spatial': [32],
  'denoise/temporal': [32],
  'neural/double': [32],
  'nis/edges': [32],
  'nis/scale': [32, 16],
  'nis/sharpen': [32, 16],
  'reconstruct/atrous': [32],
  'reconstruct/gbuffer': [32],
  'reconstruct/remodulate': [32],
  'reconstruct/reproject': [32],
  'reconstruct/resolve': [32],
  'reconstruct/taa': [32],
  'reconstruct/temporal': [32],
  'resample/interpolate': [32],
  'resample/mix': [32],
  'resample/reduce': [32],
}

shader_includes = files(
  'alpha-bleed.glsl',
  'common.glsl',
  'denoise/history.glsl',
  'denoise/motion-compensate.glsl',
  'luma.glsl',
  'neural/pieces.glsl',
  'nis/detail.glsl',
  'packing.glsl',
  'reconstruct/guides.glsl',
  'reconstruct/planes.glsl',
  'reconstruct/uniforms.glsl',
  '../gst/nis/core/denoise/constants.h',
  '../gst/nis/core/neural/constants.h',
  '../gst/nis/core/nis/constants.h',
  '../gst/nis/core/picture/constants.h',
  '../gst/nis/core/picture/guide-constants.h',
  '../gst/nis/core/reconstruct/constants.h',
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
