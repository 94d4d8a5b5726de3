/* SPDX-License-Identifier: MIT */

#pragma once

#include "cpu/rows/family.h"

const NisCpuFamily *nis_cpu_family_get (NisFamily family);
