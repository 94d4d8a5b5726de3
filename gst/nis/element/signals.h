/* SPDX-License-Identifier: MIT */

#pragma once

#include <gst/gst.h>

void gst_nis_signals_install (GObjectClass *klass);
