/* SPDX-License-Identifier: MIT */

#include "negotiation/query.h"

#include "negotiation/foreign.h"

static GstPad *
pad_of (const GstNisNegotiator *negotiator, GstPadDirection direction)
{
  return direction == GST_PAD_SINK ? negotiator->element->sinkpad
                                   : negotiator->element->srcpad;
}

static GstPadDirection
opposite (GstPadDirection direction)
{
  return direction == GST_PAD_SINK ? GST_PAD_SRC : GST_PAD_SINK;
}

/* Takes @caps. */
static GstCaps *
narrow (GstCaps *caps, GstCaps *filter)
{
  if (filter)
    gst_caps_take (&caps,
        gst_caps_intersect_full (filter, caps, GST_CAPS_INTERSECT_FIRST));
  return caps;
}

static gboolean
takes_any_memory (const GstCaps *caps)
{
  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    if (gst_caps_features_is_any (gst_caps_get_features (caps, i)))
      return TRUE;
  }
  return gst_caps_is_any (caps);
}

/* Takes @caps, and leaves them alone unless they have system memory instead. */
static GstCaps *
avoid_memory (GstCaps *caps, GstNisMemory memory)
{
  if (!gst_nis_caps_name_memory (caps, GST_NIS_MEMORY_SYSTEM))
    return caps;

  caps = gst_caps_make_writable (caps);
  for (guint i = gst_caps_get_size (caps); i-- > 0;) {
    if (gst_nis_memory_is_named (memory, gst_caps_get_features (caps, i)))
      gst_caps_remove_structure (caps, i);
  }
  return caps;
}

static GstCaps *
query_workable (const GstNisNegotiator *negotiator, GstPadDirection direction,
    GstCaps *filter)
{
  /* Never without a filter: once glupload has chosen a way to upload, it would
   * answer for textures alone. */
  g_autoptr (GstCaps) question = filter
      ? gst_nis_caps_transform (
            filter, direction, negotiator->abilities, &(GstNisSizeRequest){ 0 })
      : gst_caps_ref (gst_nis_caps_get_workable ());

  if (gst_caps_is_empty (question))
    return g_steal_pointer (&question);

  g_autoptr (GstCaps) across = gst_pad_peer_query_caps (
      pad_of (negotiator, opposite (direction)), question);
  GstCaps *caps = narrow (gst_nis_caps_transform (across, opposite (direction),
                              negotiator->abilities, negotiator->request),
      filter);

  /* What needs no scaling comes first, unless the scale asks for a size. */
  if (direction == GST_PAD_SINK && negotiator->request->scale > 0)
    return caps;
  return gst_caps_merge (
      gst_caps_intersect_full (across, caps, GST_CAPS_INTERSECT_FIRST), caps);
}

/* Whether the asker is only being linked, or has or meets nothing to work on.
 * It is never asked back: playsink, for one, holds a lock while it asks. */
static gboolean
needs_foreign (const GstNisNegotiator *negotiator, GstPadDirection direction,
    GstCaps *filter, const GstCaps *workable)
{
  GstPad *pad = pad_of (negotiator, direction);

  if (!filter)
    return !gst_pad_is_active (pad) || !gst_pad_is_linked (pad) ||
        gst_caps_is_empty (workable);
  if (!gst_caps_is_empty (workable))
    return FALSE;
  if (direction == GST_PAD_SRC)
    return TRUE;
  /* A maker of DMA-BUFs may try one modifier after another. */
  if (gst_nis_foreign_is (filter, negotiator->abilities))
    return negotiator->may_be_idle ||
        !gst_nis_caps_name_memory (filter, GST_NIS_MEMORY_DMABUF);

  g_autoptr (GstCaps) any = query_workable (negotiator, direction, NULL);

  return gst_caps_is_empty (any);
}

/* Foreign caps are a last resort. Given the choice, a decoder would take its
 * own kind of memory, and could then not be scaled. */
GstCaps *
gst_nis_query_caps (const GstNisNegotiator *negotiator,
    GstPadDirection direction, GstCaps *filter)
{
  GstCaps *caps = query_workable (negotiator, direction, filter);

  /* VA's decoders take DMA-BUFs whenever they are offered, in any place, and
   * those are tiled or too slow for the CPU to read. */
  if (direction == GST_PAD_SINK && !negotiator->abilities->imports && filter &&
      gst_nis_caps_name_memory (filter, GST_NIS_MEMORY_SYSTEM))
    caps = avoid_memory (caps, GST_NIS_MEMORY_DMABUF);
  if (!needs_foreign (negotiator, direction, filter, caps))
    return caps;

  g_autoptr (GstCaps) across =
      gst_pad_peer_query_caps (pad_of (negotiator, opposite (direction)), NULL);

  return gst_caps_merge (caps, narrow (gst_nis_foreign_offer (across), filter));
}

/* Compares as gst_iterator_find_custom() wants: 0 if frames from @source reach
 * a videocrop in whatever memory they have. It lets any through, and then ends
 * the stream if it must do the cropping itself. */
static int
find_crop (gconstpointer source, gconstpointer unused)
{
  g_autoptr (GstPad) peer = gst_pad_get_peer (g_value_get_object (source));
  g_autoptr (GstCaps) template =
      peer ? gst_pad_get_pad_template_caps (peer) : NULL;
  g_auto (GValue) found = G_VALUE_INIT;

  if (!peer || !takes_any_memory (template))
    return 1;

  g_autoptr (GstObject) parent = gst_pad_get_parent (peer);
  g_autoptr (GstIterator) onward = gst_pad_iterate_internal_links (peer);

  return !(
      (parent && g_str_equal (G_OBJECT_TYPE_NAME (parent), "GstVideoCrop")) ||
      (onward && gst_iterator_find_custom (onward, find_crop, &found, NULL)));
}

GstCaps *
gst_nis_query_keep_named (GstBaseTransform *element, GstCaps *allowed)
{
  GstCaps *kept = gst_caps_ref (allowed);
  g_autoptr (GstCaps) own = gst_pad_peer_query_caps (element->srcpad, NULL);
  g_auto (GValue) source = G_VALUE_INIT;

  g_value_set_object (g_value_init (&source, GST_TYPE_PAD), element->srcpad);

  const gboolean is_cropped = find_crop (&source, NULL) == 0;

  for (GstNisMemory memory = GST_NIS_MEMORY_DMABUF; memory < GST_NIS_N_MEMORIES;
       memory++) {
    if (is_cropped ||
        (takes_any_memory (own) && !gst_nis_caps_name_memory (own, memory)))
      kept = avoid_memory (kept, memory);
  }
  return kept;
}

GstCaps *
gst_nis_query_downstream (GstBaseTransform *element)
{
  GstCaps *caps =
      gst_pad_peer_query_caps (element->srcpad, gst_nis_caps_get_workable ());

  if (gst_caps_is_empty (caps))
    gst_caps_take (&caps, gst_pad_peer_query_caps (element->srcpad, NULL));
  return caps;
}
