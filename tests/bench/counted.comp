/* SPDX-License-Identifier: MIT */

/* Small enough to count by hand, for test_shaders.py. Each part has an instruction of its own, and
 * the group is two waves. */

#version 450
#extension GL_EXT_control_flow_attributes : require

layout (local_size_x = 16, local_size_y = 8) in;

layout (binding = 6, std430) restrict readonly buffer Tables
{
  int turns;
  float unknown;
};

layout (binding = 7, std430) restrict buffer Values
{
  float values[];
};

void
main ()
{
  const uint own = gl_LocalInvocationIndex;
  float x = values[own];

  /* Twice in the first wave, and once in the second. */
  [[dont_unroll]] for (uint i = own; i < 160; i += 128)
    x = sqrt (x);

  /* 0 + 1 + 2 + 3 + 4 times in each, with five turns. */
  [[dont_unroll]] for (int i = 0; i < turns; i++) {
    [[dont_unroll]] for (int j = 0; j < i; j++)
      x = exp2 (x);
  }

  /* Never, or seven times in the second wave. */
  if (x > 1.0 && gl_LocalInvocationID.y >= 4) {
    [[dont_unroll]] for (int i = 0; i < 7; i++)
      x = log2 (x);
  }

  /* In each, the first twice or the second nine times. */
  if (unknown > 0.0) {
    [[dont_unroll]] for (int i = 0; i < 2; i++)
      x = sin (x);
  } else {
    [[dont_unroll]] for (int i = 0; i < 9; i++)
      x = cos (x);
  }
  values[own] = x;
}
