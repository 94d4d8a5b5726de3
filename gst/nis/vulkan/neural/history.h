/* SPDX-License-Identifier: MIT */

/* A device's half of a temporal network's state, and how a pass reaches it. */

#pragma once

#include "vulkan/passes/family.h"

extern const NisVkStateOps nis_vk_neural_state;

bool nis_vk_neural_has_history (
    const NisVkRecording *recording, const NisPass *pass);
/* shaders/neural/history.glsl has the layout. */
VkDescriptorBufferInfo nis_vk_neural_describe_history (
    const NisVkRecording *recording, const NisPass *pass);
