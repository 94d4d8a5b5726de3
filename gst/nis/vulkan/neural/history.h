/* SPDX-License-Identifier: MIT */

/* A device's half of a temporal network's state, and how a pass reaches it. */

#pragma once

#include "core/neural/network.h"
#include "vulkan/passes/family.h"

extern const NisVkStateOps nis_vk_neural_state;

NisVariant nis_vk_neural_choose_variant (
    const NisVkRecording *recording, const NisPass *pass);
/* shaders/neural/history.glsl has the layout. */
VkDescriptorBufferInfo nis_vk_neural_describe_history (
    const NisVkRecording *recording, const NisPass *pass);
