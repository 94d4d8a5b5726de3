/* SPDX-License-Identifier: MIT */

/* What a shader looks up while it runs a pass. */

#pragma once

#include "core/plan.h"

/* In bytes. */
size_t nis_vk_tables_size (const NisPass *pass);
void nis_vk_tables_write (const NisPass *pass, void *memory);
