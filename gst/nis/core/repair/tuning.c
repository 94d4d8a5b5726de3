/* SPDX-License-Identifier: MIT */

#include "core/repair/tuning.h"

#include <math.h>
#include <stddef.h>

/* Rounding alone leaves bands of one code, and a codec's grow with the rest of
 * its damage. */
#define LEAST_BAND_LIMIT 1.25f
#define BAND_LIMIT_SLOPE 0.04f

/* A hidden unit of the perceptron that training/damage.py fits. Their sum is
 * the logarithm of the threshold that gives the best PSNR. */
typedef struct {
  float weights[NIS_DAMAGE_FEATURES], bias, gain;
} Unit;

static const Unit units[] = {
#include "core/repair/perceptron.inc"
};

static float
predict_threshold (const NisDamage *damage, bool is_chroma)
{
  float features[NIS_DAMAGE_FEATURES], sum = 0;

  if (!nis_damage_describe (damage, is_chroma, features))
    return 0;
  for (size_t i = 0; i < sizeof units / sizeof units[0]; i++) {
    float input = units[i].bias;

    for (int j = 0; j < NIS_DAMAGE_FEATURES; j++)
      input += units[i].weights[j] * features[j];
    sum += units[i].gain * tanhf (input);
  }
  return expf (sum);
}

NisRepairTuning
nis_repair_tuning_make (
    const NisDamage *damage, bool is_chroma, int depth, float strength)
{
  const float threshold =
      fminf (predict_threshold (damage, is_chroma), NIS_MAX_DCT_THRESHOLD);

  return (NisRepairTuning){
    fminf (strength * threshold, NIS_MAX_DCT_THRESHOLD),
    strength * (LEAST_BAND_LIMIT + BAND_LIMIT_SLOPE * threshold),
    ldexpf (fminf (strength, 1), 8 - depth),
  };
}
