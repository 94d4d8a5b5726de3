/* SPDX-License-Identifier: MIT */

#pragma once

#include "model/filters.h"
#include "model/picture.h"

/* What nisscale should make of @in, filling all of a frame of @out, which has
 * the same format. The HDR mode follows the transfer function. */
Picture *model_run (const Picture *in, GstVideoInfo out, double sharpness);
Picture *model_run_unrounded (
    const Picture *in, GstVideoInfo out, double sharpness);
/* The same with a network, at exactly twice the size and with no fields. */
Picture *model_double_unrounded (const Picture *in, GstVideoInfo out,
    const NisNetwork *network, double sharpness);
