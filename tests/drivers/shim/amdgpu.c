/* SPDX-License-Identifier: MIT */

/* AMD: objects that remember their makers' words, and a video engine. */

#include <amdgpu_drm.h>
#include <string.h>

#include "kernel.h"

#define VCN_VERSION 3
/* New enough for the encoder. */
#define VCN_FIRMWARE 0x0211e000
#define MAX_SIDE 4096
#define H264_LEVEL 52

static void *
pointer (guint64 address)
{
  return GSIZE_TO_POINTER (address);
}

static int
answer_info (const struct drm_amdgpu_info *info)
{
  void *answer = pointer (info->return_pointer);

  if (info->query == AMDGPU_INFO_HW_IP_INFO &&
      (info->query_hw_ip.type == AMDGPU_HW_IP_VCN_DEC ||
          info->query_hw_ip.type == AMDGPU_HW_IP_VCN_ENC)) {
    struct drm_amdgpu_info_hw_ip *engine = answer;

    *engine = (struct drm_amdgpu_info_hw_ip){
      .hw_ip_version_major = VCN_VERSION,
      .ib_start_alignment = 256,
      .ib_size_alignment = 64,
      .available_rings = 1,
    };
    /* The version again, in a field that older headers call padding. */
    memcpy ((char *) engine +
            offsetof (struct drm_amdgpu_info_hw_ip, available_rings) +
            sizeof (guint32),
        &(guint32){ VCN_VERSION << 16 }, sizeof (guint32));
  } else if (info->query == AMDGPU_INFO_FW_VERSION &&
      info->query_fw.fw_type == AMDGPU_INFO_FW_VCN) {
    ((struct drm_amdgpu_info_firmware *) answer)->ver = VCN_FIRMWARE;
  } else if (info->query == AMDGPU_INFO_VIDEO_CAPS) {
    struct drm_amdgpu_info_video_caps *codecs = answer;

    memset (codecs, 0, info->return_size);
    codecs->codec_info[AMDGPU_INFO_VIDEO_CAPS_CODEC_IDX_MPEG4_AVC] =
        (struct drm_amdgpu_info_video_codec_info){ TRUE, MAX_SIDE, MAX_SIDE,
          MAX_SIDE * MAX_SIDE, H264_LEVEL };
  } else {
    return UNANSWERED;
  }
  return 0;
}

static int
answer_origin (int fd, const struct drm_amdgpu_gem_op *question)
{
  const Object *object = object_find (fd, question->handle);
  struct drm_amdgpu_gem_create_in *origin = pointer (question->value);

  if (object && question->op == AMDGPU_GEM_OP_GET_GEM_CREATE_INFO) {
    memcpy (origin, object->request, sizeof *origin);
    origin->bo_size = object->size;
    if (!origin->domains)
      origin->domains = AMDGPU_GEM_DOMAIN_GTT;
  }
  return 0;
}

static int
answer_metadata (int fd, struct drm_amdgpu_gem_metadata *request)
{
  Object *object = object_find (fd, request->handle);

  G_STATIC_ASSERT (sizeof request->data <= sizeof object->metadata);
  if (object && request->op == AMDGPU_GEM_METADATA_OP_SET_METADATA)
    memcpy (object->metadata, &request->data, sizeof request->data);
  else if (object)
    memcpy (&request->data, object->metadata, sizeof request->data);
  return 0;
}

static int
answer (int fd, unsigned long request, void *argument)
{
  switch (command_of (request)) {
    case DRM_AMDGPU_INFO:
      return answer_info (argument);
    case DRM_AMDGPU_GEM_OP:
      return answer_origin (fd, argument);
    case DRM_AMDGPU_GEM_METADATA:
      return answer_metadata (fd, argument);
    default:
      return UNANSWERED;
  }
}

const Kernel kernel_amdgpu = {
  .name = "amdgpu",
  .create = DRM_AMDGPU_GEM_CREATE,
  .size_at = offsetof (union drm_amdgpu_gem_create, in.bo_size),
  .handle_at = offsetof (union drm_amdgpu_gem_create, out.handle),
  .answer = answer,
};
