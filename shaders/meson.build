variant_defines = {
  'fp32': ['-DHALF=0', '-DINTEGER_DOT=0'],
  'fp16': ['-DHALF=1', '-DINTEGER_DOT=0'],
  'dot': ['-DHALF=0', '-DINTEGER_DOT=1'],
}

shader_variants = {
  'chroma/enlarge': ['fp32'],
  'denoise/block-stats': ['fp32'],
  'denoise/debug-view': ['fp32'],
  'denoise/motion-search': ['fp32'],
  'denoise/spatial': ['fp32'],
  'denoise/temporal': ['fp32'],
  'neural/double': ['fp32', 'dot'],
  'neural/residual': ['fp32'],
  'nis/edges': ['fp32'],
  'nis/scale': ['fp32', 'fp16'],
  'nis/sharpen': ['fp32', 'fp16'],
  'reconstruct/atrous': ['fp32'],
  'reconstruct/gbuffer': ['fp32'],
  'reconstruct/parallax': ['fp32'],
  'reconstruct/remodulate': ['fp32'],
  'reconstruct/reproject': ['fp32'],
  'reconstruct/resolve': ['fp32'],
  'reconstruct/taa': ['fp32'],
  'reconstruct/temporal': ['fp32'],
  'repair/cells': ['fp32'],
  'repair/filter': ['fp32'],
  'repair/patches': ['fp32'],
  'resample/interpolate': ['fp32'],
  'resample/mix': ['fp32'],
  'resample/reduce': ['fp32'],
}

shader_includes = files(
  'alpha-bleed.glsl',
  'common.glsl',
  'denoise/history.glsl',
  'denoise/motion-compensate.glsl',
  'denoise/vectors.glsl',
  'luma.glsl',
  'neural/colours.glsl',
  'neural/history.glsl',
  'neural/layers.glsl',
  'neural/network.glsl',
  'neural/pieces.glsl',
  'neural/samples.glsl',
  'nis/detail.glsl',
  'packing.glsl',
  'reconstruct/guides.glsl',
  'reconstruct/planes.glsl',
  'reconstruct/uniforms.glsl',
  'repair/channels.glsl',
  'repair/deband.glsl',
  'repair/deblock.glsl',
  'taps.glsl',
  '../gst/nis/core/chroma/constants.h',
  '../gst/nis/core/denoise/constants.h',
  '../gst/nis/core/neural/constants.h',
  '../gst/nis/core/nis/constants.h',
  '../gst/nis/core/picture/constants.h',
  '../gst/nis/core/picture/guide-constants.h',
  '../gst/nis/core/reconstruct/constants.h',
  '../gst/nis/core/repair/constants.h',
  '../gst/nis/vulkan/passes/shader-interface.h',
)

# The words of each module as C text, and the same module as a binary for
# spirv-val.
shader_words = []
shader_binaries = {}

foreach shader, variants : shader_variants
  foreach variant : variants
    name = f'@shader@-@variant@'.replace('/', '-')
    compile = [
      glslang, '--quiet', '--target-env', 'vulkan1.1',
      '-I' + meson.current_source_dir(),
      '-I' + meson.project_source_root() / 'gst/nis',
      variant_defines[variant], '-o', '@OUTPUT@', '@INPUT@',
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
