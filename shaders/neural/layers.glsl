/* SPDX-License-Identifier: MIT */

/* The layers, in the arithmetic of core/neural/network.h. Floats hold its sums exactly.
 *
 * There is room for just one layer's features, so each overwrites its input. A pixel goes where
 * its first tap was, which no later pixel reads. */

#if INTEGER_DOT
/* OpSDot on packed bytes, for which GLSL had no name until 2025. */
spirv_instruction (extensions = ["SPV_KHR_integer_dot_product"], capabilities = [6018, 6019], id = 4450)
int dot_bytes (int a, int b, spirv_literal int format);

#define Sums ivec4
#define SUMS_AT(index) numbers[index]
/* Signed bytes are what most devices multiply fastest. The biases make up for the 128 lost. */
const uint FLIPPED_BITS = 0x80808080u;
const int PARTS = 1;

Sums
multiply_add (Sums sums, uint word, int part, int index)
{
  const ivec4 weights = numbers[index];

#define DOT(i) dot_bytes (int (word), weights[i], 0)
  return sums + ivec4 (DOT (0), DOT (1), DOT (2), DOT (3));
}
#else
#define Sums vec4
#define SUMS_AT(index) intBitsToFloat (numbers[index])
const uint FLIPPED_BITS = 0;
const int PARTS = NIS_FEATURE_GROUP;

Sums
multiply_add (Sums sums, uint word, int part, int index)
{
  return sums + float (word >> 8 * part & 255u) * SUMS_AT (index);
}
#endif

/* A word of features is multiplied in PARTS steps, each with a vector of weights for each group of
 * outputs. Those follow a layer's biases and multipliers. Sizes are in vectors. */
const int ROW_STEPS = 3 * GROUPS * PARTS;
const int FIRST_LAYER_SIZE = (2 + NIS_LAYER_TAPS) * GROUPS;
const int LAYER_SIZE = (2 + 3 * ROW_STEPS) * GROUPS;
/* A temporal network's gates follow the last layer, and its weights for the past follow those. */
const int LAST_START = FIRST_LAYER_SIZE + (LAYERS - 2) * LAYER_SIZE, LAST_SIZE = 2 + 3 * ROW_STEPS;
const int GATES_START = LAST_START + LAST_SIZE, PAST_START = GATES_START + LAST_SIZE;

/* Written out, since V3DV keeps an array in memory if a loop indexes it. */
#define EACH_GROUP(statement) \
  { statement (0); if (GROUPS > 1) { statement (1); } if (GROUPS > 2) { statement (2); statement (3); } }

/* Still to be rounded down. */
vec4
rescale (vec4 sums, int multipliers)
{
  return sums * intBitsToFloat (numbers[multipliers]) + 0.5;
}

uint
pack_features (vec4 sums, int multipliers)
{
  return pack_bytes (uvec4 (clamp (rescale (sums, multipliers), 0.0, 255.0))) ^ FLIPPED_BITS;
}

void
run_first_layer ()
{
  [[dont_unroll]] EACH_INDEX (i, STRIDE * (TILE_HEIGHT - 2)) {
    const int first = i + divide (i, reciprocal_of (STRIDE)) * (TILE_WIDTH - STRIDE);

#define ROW(y) network_sample (first + y * TILE_WIDTH), network_sample (first + y * TILE_WIDTH + 1), network_sample (first + y * TILE_WIDTH + 2)
    const mat3 samples = mat3 (ROW (0), ROW (1), ROW (2));

    /* Unrolled, it lets RADV hoist more weights out of the outer loop than it has registers. */
    [[dont_unroll]] for (int group = 0; group < GROUPS; group++) {
      vec4 sums = intBitsToFloat (numbers[group]);
      mat3 rows = samples;

      [[unroll]] for (int y = 0; y < 3; y++, rows = mat3 (rows[1], rows[2], rows[2])) {
#define WEIGHTS(x) intBitsToFloat (numbers[(2 + 3 * y + x) * GROUPS + group])
        sums = sums + rows[0][0] * WEIGHTS (0) + rows[0][1] * WEIGHTS (1) + rows[0][2] * WEIGHTS (2);
      }
      tile.words[i * GROUPS + group] = pack_features (sums, GROUPS + group);
    }
  }
}

/* Runs @statement with the word, the part and the number of each step. The words under a row of taps
 * follow each other. */
#define EACH_STEP(at, statement) \
  [[unroll]] for (int row = 0; row < 3; row++) { \
    [[unroll]] for (int column = 0; column < 3 * GROUPS; column++) { \
      const uint word = tile.words[(at + row * STRIDE) * GROUPS + column]; \
 \
      [[unroll]] for (int part = 0, step = row * ROW_STEPS + column * PARTS; part < PARTS; part++, step++) \
        statement; \
    } \
  }

/* @start is that of the layer's numbers. If it reads the residual, its first tap is at @corner of the
 * picture. */
uvec4
convolve (int at, int start, bool reads_residual, ivec2 corner)
{
  Sums sums[4];
  uvec4 words;

#define START(group) sums[group] = SUMS_AT (start + group)
  EACH_GROUP (START);
#define ADD_PART(group) sums[group] = multiply_add (sums[group], word, part, PAST_START + (past_word * PARTS + part) * GROUPS + group)
#define ADD_PAST(bytes, index) { \
    const uint word = bytes ^ FLIPPED_BITS; \
    const int past_word = index; \
 \
    [[unroll]] for (int part = 0; part < PARTS; part++) \
      EACH_GROUP (ADD_PART); \
  }
  if (reads_residual) {
    [[unroll]] for (int y = 0; y < 3; y++) {
      [[unroll]] for (int x = 0; x < 3; x++)
        ADD_PAST (packUnorm4x8 (read_residuals (corner + ivec2 (x, y))), 2 * (3 * y + x));
    }
    ADD_PAST (read_hints (corner + 1), 2 * (NIS_LAYER_TAPS / 2) + 1);
  }
#define ADD(group) sums[group] = multiply_add (sums[group], word, part, start + (2 + step) * GROUPS + group)
  EACH_STEP (at, EACH_GROUP (ADD));
#define PACK(group) words[group] = pack_features (vec4 (sums[group]), start + GROUPS + group)
  EACH_GROUP (PACK);
  return words;
}

/* Any but the first and the last. */
void
run_layer (int layer, int start, bool reads_residual)
{
  const int width = STRIDE - 2 * layer, count = width * (TILE_HEIGHT - 2 - 2 * layer);
  const uint reciprocal = reciprocal_of (width);

  [[dont_unroll]] for (int first = 0; first < count; first += GROUP_SIZE) {
    const int i = first + int (gl_LocalInvocationIndex), at = i + divide (i, reciprocal) * (2 * layer & 0xff);
    uvec4 words;

    if (i < count)
      words = convolve (at, start, reads_residual, area_origin () - (LAYERS - 1) + unflatten (at, STRIDE));
    barrier ();
#define STORE(group) tile.words[at * GROUPS + group] = words[group]
    if (i < count)
      EACH_GROUP (STORE);
  }
}

/* The whole group calls this. */
void
find_features ()
{
  run_first_layer ();
  barrier ();
  if (IS_TEMPORAL) {
    run_layer (1, FIRST_LAYER_SIZE, true);
    barrier ();
  }

  const int first = IS_TEMPORAL ? 2 : 1;

  [[dont_unroll]] for (int layer = first, start = FIRST_LAYER_SIZE + (first - 1) * LAYER_SIZE; layer < LAYERS - 1; layer++, start += LAYER_SIZE) {
    run_layer (layer, start, false);
    barrier ();
  }
}

/* The last layer, for an input pixel of the block's area. */
vec4
find_corrections (ivec2 own)
{
  const int at = own.y * STRIDE + own.x;
  Sums sums = SUMS_AT (LAST_START), gates = IS_TEMPORAL ? SUMS_AT (GATES_START) : Sums (0);

#define ADD_LAST { \
    sums = multiply_add (sums, word, part, LAST_START + 2 + step); \
    if (IS_TEMPORAL) \
      gates = multiply_add (gates, word, part, GATES_START + 2 + step); \
  }
  EACH_STEP (at, ADD_LAST);

  const vec4 corrections = clamp (floor (rescale (vec4 (sums), LAST_START + 1)), -NIS_MAX_CORRECTION, NIS_MAX_CORRECTION);

  if (!IS_TEMPORAL)
    return corrections;

  const vec4 shares = clamp (floor (rescale (vec4 (gates), GATES_START + 1)), 0.0, 255.0) / (1 << NIS_GATE_BITS);

  return clamp (corrections - shares * (corrections + residual_levels (area_origin () + own)), -NIS_MAX_CORRECTION, NIS_MAX_CORRECTION);
}
