/* SPDX-License-Identifier: MIT */

#include "element/caps-methods.h"

#include "negotiation/fixate.h"
#include "negotiation/foreign.h"
#include "negotiation/query.h"
#include "video/debug.h"

static GstCaps *
gst_nis_scale_transform_caps (GstBaseTransform *trans,
    GstPadDirection direction, GstCaps *caps, GstCaps *filter)
{
  GstNisScale *self = GST_NIS_SCALE_CAST (trans);
  const GstNisSettings settings = gst_nis_scale_get_settings (self);
  g_autoptr (GstNisAbilities) abilities =
      gst_nis_engine_get_abilities (self->engine);
  g_autoptr (GstCaps) other =
      gst_nis_caps_transform (caps, direction, abilities, &settings.size);

  /* Foreign caps can only stay as they are. */
  if (gst_caps_is_empty (other))
    gst_caps_replace (&other, caps);
  if (!filter)
    return g_steal_pointer (&other);
  return gst_caps_intersect_full (filter, other, GST_CAPS_INTERSECT_FIRST);
}

/* NULL, with an error posted, if no output among @allowed will do. */
static GstCaps *
gst_nis_scale_choose_output (GstNisScale *self, GstCaps *in, GstCaps *allowed)
{
  const GstNisSettings settings = gst_nis_scale_get_settings (self);
  g_autoptr (GstNisAbilities) abilities =
      gst_nis_engine_get_abilities (self->engine);
  g_autoptr (GError) error = NULL;
  g_autoptr (GstCaps) wanted =
      gst_nis_query_keep_named (GST_BASE_TRANSFORM (self), allowed);
  GstCaps *out = gst_nis_fixate (
      in, wanted, abilities, &settings.size, settings.sharpness == 0, &error);

  if (!out) {
    gst_nis_scale_post_error (self, error);
    self->has_refused = TRUE;
  }
  return out;
}

static gboolean
gst_nis_scale_has_device (GstNisScale *self)
{
  g_autoptr (GstNisAbilities) abilities =
      gst_nis_engine_get_abilities (self->engine);

  return abilities->imports || abilities->exports;
}

/* Only the plan shows whether a device can do a job. If it cannot, the CPU
 * takes over, which makes no DMA-BUFs. */
static gboolean
gst_nis_scale_loses_device (GstNisScale *self, GstCaps *in, GstCaps *out)
{
  const GstNisSettings settings = gst_nis_scale_get_settings (self);

  if (!gst_nis_caps_name_memory (out, GST_NIS_MEMORY_DMABUF) ||
      !gst_nis_scale_has_device (self))
    return FALSE;
  gst_nis_processor_set_caps (
      self->processor, in, out, &settings.planning, NULL);
  return !gst_nis_scale_has_device (self);
}

static GstCaps *
gst_nis_scale_fixate_caps (GstBaseTransform *trans, GstPadDirection direction,
    GstCaps *caps, GstCaps *othercaps)
{
  if (direction == GST_PAD_SRC)
    return gst_caps_fixate (othercaps);

  GstNisScale *self = GST_NIS_SCALE_CAST (trans);
  GstCaps *fixed = gst_nis_scale_choose_output (self, caps, othercaps);

  if (fixed && gst_nis_scale_loses_device (self, caps, fixed)) {
    gst_caps_unref (fixed);
    fixed = gst_nis_scale_choose_output (self, caps, othercaps);
  }
  self->counts_on_device = gst_nis_scale_has_device (self);
  gst_caps_unref (othercaps);
  return fixed ? fixed : gst_caps_new_empty ();
}

void
gst_nis_scale_review_caps (GstNisScale *self)
{
  GstBaseTransform *trans = GST_BASE_TRANSFORM (self);
  const GstNisStorage *in = &self->processor->in.storage,
                      *out = &self->processor->out.storage;

  if (!self->counts_on_device || gst_nis_scale_has_device (self))
    return;

  g_autoptr (GstCaps) allowed = gst_nis_query_downstream (trans);

  /* If downstream takes nothing else, the linear pool goes on serving. */
  self->counts_on_device = FALSE;
  if (in->modifier != DRM_FORMAT_MOD_LINEAR)
    gst_base_transform_reconfigure_sink (trans);
  else if (out->memory == GST_NIS_MEMORY_DMABUF &&
      (out->modifier != DRM_FORMAT_MOD_LINEAR ||
          gst_nis_caps_name_memory (allowed, GST_NIS_MEMORY_SYSTEM)))
    gst_base_transform_reconfigure_src (trans);
}

void
gst_nis_scale_explain_refusal (GstNisScale *self, GstCaps *in)
{
  if (!in || self->has_refused)
    return;

  g_autoptr (GstCaps) allowed =
      gst_nis_query_downstream (GST_BASE_TRANSFORM (self));
  GstCaps *out = gst_nis_scale_choose_output (self, in, allowed);

  gst_clear_caps (&out);
}

GstCaps *
gst_nis_scale_query_caps (
    GstNisScale *self, GstPadDirection direction, GstCaps *filter)
{
  const GstNisSettings settings = gst_nis_scale_get_settings (self);
  g_autoptr (GstNisAbilities) abilities =
      gst_nis_engine_get_abilities (self->engine);
  const GstNisNegotiator negotiator = { GST_BASE_TRANSFORM (self), abilities,
    &settings.size, settings.sharpness == 0 };
  GstCaps *caps = gst_nis_query_caps (&negotiator, direction, filter);
  g_autoptr (GError) error = NULL;

  /* Upstream may have another offer, or may now give up without a word. */
  if (direction == GST_PAD_SINK && filter && gst_caps_is_empty (caps) &&
      gst_nis_caps_name_memory (filter, GST_NIS_MEMORY_DMABUF) &&
      gst_nis_foreign_is (filter, abilities) &&
      g_atomic_int_compare_and_exchange (&self->has_warned, FALSE, TRUE)) {
    gst_nis_foreign_refuse_input (filter, &error);
    GST_ELEMENT_WARNING (
        self, CORE, NEGOTIATION, ("%s", error->message), (NULL));
  }
  return caps;
}

static gboolean
gst_nis_scale_accept_caps (
    GstBaseTransform *trans, GstPadDirection direction, GstCaps *caps)
{
  GstNisScale *self = GST_NIS_SCALE_CAST (trans);
  g_autoptr (GstNisAbilities) abilities =
      gst_nis_engine_get_abilities (self->engine);

  if (!gst_nis_foreign_is (caps, abilities))
    return TRUE;

  g_autoptr (GstCaps) offered =
      gst_nis_scale_query_caps (self, direction, caps);

  return !gst_caps_is_empty (offered);
}

void
gst_nis_scale_install_caps_methods (GstBaseTransformClass *klass)
{
  klass->transform_caps = gst_nis_scale_transform_caps;
  klass->fixate_caps = gst_nis_scale_fixate_caps;
  klass->accept_caps = gst_nis_scale_accept_caps;
}
