/* SPDX-License-Identifier: MIT */

#include "video/survey.h"

#include "report.h"
#include "supervisor.h"
#include "video/decoder.h"
#include "video/graph.h"
#include "video/pixels.h"

/* Frames are looked at in runs. A short clip or a pipe has only the first. */
#define FRAMES_IN_ONLY_RUN 120
#define FRAMES_IN_RUN 20
#define RUN_DISTANCE (3 * SECOND)
#define MAX_RUNS 40

/* Black is up to 24 of 255. The area grows with each frame. */
#define CROP_FINDER "cropdetect=limit=0.094:round=2:reset=0:skip=0"

typedef struct {
  Survey result;
  const Input *input;
  const AVStream *stream;
  const Options *options;
  Decoder *decoder;
  Ballot ballot;
  Graph *crop_finder;
  /* In this run. */
  int n_frames;
  int64_t latest;
  int n_uneven;
} Surveyor;

/* As in Exif. */
static int
read_matrix (const int32_t *matrix)
{
  if (!matrix)
    return 1;

  const int64_t a = matrix[0], b = matrix[1], c = matrix[3], d = matrix[4];

  if (MIN (ABS (a), ABS (b)) > MAX (ABS (a), ABS (b)) / 100)
    report_warning ("it is tilted, and is turned only by right angles");
  if (ABS (a) >= ABS (b))
    return a >= 0 ? (d >= 0 ? 1 : 4) : (d >= 0 ? 2 : 3);
  return b > 0 ? (c > 0 ? 5 : 6) : (c > 0 ? 8 : 7);
}

static const char *
find_turn (const Surveyor *self, const AVFrame *frame)
{
  static const char *const turns[] = { NULL, "", "hflip,", "hflip,vflip,",
    "vflip,", "transpose=cclock_flip,", "transpose=clock,",
    "transpose=clock_flip,", "transpose=cclock," };
  const AVFrameSideData *own =
      av_frame_get_side_data (frame, AV_FRAME_DATA_DISPLAYMATRIX);
  const uint8_t *matrix =
      stream_get_side_data (self->stream, AV_PKT_DATA_DISPLAYMATRIX, NULL);
  const int orientation = self->input->source.still.orientation;

  if (!matrix && own)
    matrix = own->data;
  return turns[orientation ? orientation
                           : read_matrix ((const int32_t *) matrix)];
}

static int
read_edge (const AVFrame *frame, const char *key)
{
  const char *text = tags_get (frame->metadata, key);

  return text ? atoi (text) : 0;
}

/* Inwards, so that each field keeps whole samples of chroma. */
static void
note_crop (gpointer data, AVFrame *frame)
{
  Surveyor *self = data;

  if (!frame)
    return;

  const int across =
      MAX (1 << av_pix_fmt_desc_get (frame->format)->log2_chroma_w, 2);
  const int down = self->options->deinterlace == DEINTERLACE_OFF ? 4 : 2;
  const int x = FFALIGN (read_edge (frame, "lavfi.cropdetect.x1"), across),
            y = FFALIGN (read_edge (frame, "lavfi.cropdetect.y1"), down);
  const int right = read_edge (frame, "lavfi.cropdetect.x2") + 1,
            bottom = read_edge (frame, "lavfi.cropdetect.y2") + 1;
  const Crop crop = { (right - x) / across * across, (bottom - y) / down * down,
    x, y };
  const gboolean has_bars =
      x + y > 0 || right < frame->width || bottom < frame->height;

  self->result.crop =
      has_bars && crop.width > 0 && crop.height > 0 ? crop : (Crop){ 0 };
}

static void
take_first (Surveyor *self, const AVFrame *frame)
{
  self->result.first = frame_copy (frame);
  self->result.turn = find_turn (self, frame);
  if (self->options->finds_crop) {
    g_autofree char *filters =
        g_strconcat (self->result.turn, CROP_FINDER, NULL);

    self->crop_finder = graph_new (filters, (Sink){ note_crop, self });
  }
}

static void
take (gpointer data, AVFrame *frame)
{
  Surveyor *self = data;
  const int64_t interval = interval_of (decoder_get_rate (self->decoder));

  if (!self->result.first)
    take_first (self, frame);
  if (self->crop_finder)
    sink_give (graph_get_sink (self->crop_finder), frame);
  /* The numbers in a palette say nothing of the picture, and a GIF's dither
   * looks like a comb. */
  if (frame->format != AV_PIX_FMT_PAL8 &&
      self->stream->codecpar->codec_id != AV_CODEC_ID_GIF)
    ballot_add (&self->ballot, frame);
  self->n_uneven += self->n_frames++ > 0 &&
      ABS (frame->pts - self->latest - interval) > interval / 4;
  self->latest = frame->pts;
}

static void
look_at_run (Surveyor *self, Input *input, int n_frames)
{
  g_autoptr (AVPacket) packet = packet_new ();

  self->n_frames = 0;
  while (self->n_frames < n_frames && !supervisor_is_interrupted () &&
      input_read (input, packet)) {
    if (packet->stream_index != self->stream->index)
      continue;
    if (!self->result.first_packet)
      self->result.first_packet = packet_copy (packet);
    decoder_feed (self->decoder, packet);
  }
  supervisor_fail_if_interrupted ();
  decoder_feed (self->decoder, NULL);
  ballot_add (&self->ballot, NULL);
}

Survey
survey_take (Input *input, AVStream *stream, const Options *options)
{
  const int64_t duration = input->source.pipe ? 0 : input_get_duration (input);
  const int n_runs = input->source.is_render
      ? 1
      : (int) CLAMP (duration / RUN_DISTANCE, 1, MAX_RUNS);
  /* Numbered pictures are slow to decode, and a render has no fields. */
  const int n_frames = input->source.is_render ? 1
      : input->source.has_own_rate
      ? FRAMES_IN_RUN / 2
      : MAX (FRAMES_IN_ONLY_RUN / n_runs, FRAMES_IN_RUN);
  Surveyor self = { { .crop = options->crop }, input, stream, options };

  self.decoder = decoder_new (input, stream, options, (Sink){ take, &self });
  look_at_run (&self, input, n_frames);
  if (self.result.first_packet && !self.result.first) {
    const char *fault = decoder_get_fault (self.decoder);

    report_failure (
        "no frame was decoded%s%s", fault ? ": " : "", fault ? fault : "");
  }
  for (int i = 1; self.result.first && i < n_runs &&
       input_seek (input, duration / n_runs * i);
       i++)
    look_at_run (&self, input, n_frames);

  self.result.scan =
      ballot_count (&self.ballot, decoder_get_rate (self.decoder),
          !input->source.pipe || self.n_frames < n_frames);
  self.result.is_steady = self.n_uneven <= self.ballot.n_frames / FRAMES_IN_RUN;
  decoder_free (self.decoder);
  g_clear_pointer (&self.crop_finder, graph_free);
  return self.result;
}
