/* SPDX-License-Identifier: MIT */

#pragma once

#include "video/backend.h"

/* Takes the best kernels that the processor and GST_NIS_CPU allow. */
NisBackend *nis_cpu_backend_new (GError **error);
