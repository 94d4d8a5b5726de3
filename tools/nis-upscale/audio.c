/* SPDX-License-Identifier: MIT */

/* Copies an audio track if the container takes it, and else codes it anew. */

#include "branch.h"
#include "report.h"
#include "source.h"

#define MAX_CHANNELS 8
#define SURROUND_CHANNELS 6
#define REAR 0x30
#define SIDE 0xc00

typedef struct {
  const char *element;
  /* For mono and stereo, and for each channel of more; or 0 to leave it. */
  int bitrate, bitrate_each;
  /* The one layout that it has for each number of channels. */
  guint64 masks[MAX_CHANNELS + 1];
} Encoder;

static const Encoder aac = { "avenc_aac", 192000, 80000,
  { [3] = 0x7, 0x107, 0x37, 0x3f } };
/* opusenc mixes up more than six channels, unless they have no places. */
static const Encoder opus = { "opusenc", 160000, 64000,
  { [3] = 0x7, 0x33, 0x37, 0x3f } };
static const Encoder vorbis = { "vorbisenc quality=0.6",
  .masks = { [7] = 0xd0f, 0xc3f } };

/* It has no Opus. */
static gboolean
is_quicktime (const Branch *branch)
{
  return g_str_equal (branch->job->format->muxer, "qtmux");
}

static gboolean
can_copy (const Branch *branch)
{
  const GstCaps *caps = branch->track->caps;
  const GstStructure *structure = gst_caps_get_structure (caps, 0);
  const FormatKind kind = branch->job->format->kind;
  g_autoptr (GstPad) pad =
      gst_ghost_pad_get_target (GST_GHOST_PAD (branch->target));
  g_autoptr (GstCaps) accepted = gst_pad_get_pad_template_caps (pad);
  gboolean whole_frames = FALSE;

  if (gst_structure_has_name (structure, "audio/x-opus"))
    return !is_quicktime (branch);
  if (!gst_structure_get_boolean (structure, "framed", &whole_frames))
    gst_structure_get_boolean (structure, "parsed", &whole_frames);
  return kind != KIND_WEBM && whole_frames &&
      gst_caps_is_subset (caps, accepted);
}

/* Left to itself, audioconvert mixes a layout that the encoder lacks down to
 * one that it has, even to mono. So the channels stay, under the encoder's
 * names. */
static char *
describe_relabelling (
    const Branch *branch, const Encoder *encoder, int channels, guint64 own)
{
  const guint64 mask = encoder->masks[channels];
  g_autofree char *name = track_describe (branch->track, branch->media);

  if (channels <= 2)
    return g_strdup ("");
  if (own && own != mask && ((own & ~SIDE) | REAR) != mask)
    report_warning ("%s keeps its %d channels, but its codec in %s has other "
                    "places for some",
        name, channels, branch->job->format->extension);
  return g_strdup_printf (
      "audio/"
      "x-raw,layout=interleaved,channels=%d,channel-mask=(bitmask)%"
      "#" G_GINT64_MODIFIER "x ! capssetter "
      "caps=audio/x-raw,channel-mask=(bitmask)%#" G_GINT64_MODIFIER
      "x ! audioconvert !",
      channels, own, mask);
}

static void
keep_uncoded (const Branch *branch, GstPad *samples, int channels)
{
  if (branch->job->format->kind != KIND_MATROSKA && !is_quicktime (branch))
    report_failure ("%s has %d channels, which only .mkv and .mov can hold",
        track_describe (branch->track, branch->media), channels);
  branch_finish (
      branch, pipeline_add (branch->pipeline, "audioconvert"), samples);
}

static void
on_decoded (GstElement *decoder, GstPad *pad, Branch *branch)
{
  g_autoptr (GstCaps) caps = pad_get_caps (pad);
  const GstStructure *structure = gst_caps_get_structure (caps, 0);
  int channels = 2;
  guint64 mask = 0;

  gst_structure_get_int (structure, "channels", &channels);
  gst_structure_get (structure, "channel-mask", GST_TYPE_BITMASK, &mask, NULL);

  if (channels > (is_quicktime (branch) ? SURROUND_CHANNELS : MAX_CHANNELS)) {
    keep_uncoded (branch, pad, channels);
    return;
  }

  const gboolean is_mp4 = branch->job->format->kind == KIND_MP4;
  const Encoder *encoder = channels <= SURROUND_CHANNELS
      ? (is_mp4 ? &aac : &opus)
      : (is_mp4 ? &opus : &vorbis);
  g_autofree char *relabelling =
      describe_relabelling (branch, encoder, channels, mask);
  g_autofree char *bitrate = g_strdup_printf (
      "bitrate=%d", MAX (encoder->bitrate, channels * encoder->bitrate_each));

  branch_finish (branch,
      pipeline_add (branch->pipeline, "audioconvert ! %s audioresample ! %s %s",
          relabelling, encoder->element, encoder->bitrate ? bitrate : ""),
      pad);
}

void
audio_connect (Branch *branch, GstPad *packets)
{
  if (can_copy (branch))
    branch_finish (
        branch, pipeline_add (branch->pipeline, PACKET_QUEUE), packets);
  else
    source_feed_decoder (
        source_new_decoder (branch->pipeline, G_CALLBACK (on_decoded), branch),
        packets);
}
