/* SPDX-License-Identifier: MIT */

/* nis-rtsp-server: upscales a file or a camera and serves it as H.264. */

#include <errno.h>
#include <gst/rtsp-server/rtsp-server.h>
#include <locale.h>
#include <stdlib.h>
#include <unistd.h>

#define MOUNT_POINT "/upscaled"
#define FIRST_RTP_PORT 20000
#define LAST_RTP_PORT 20999

/* The server looks for the element named pay0. */
#define PIPELINE                                                    \
  "( uridecodebin name=source caps=\"video/x-raw(ANY)\" "           \
  "expose-all-streams=false ! "                                     \
  "videoconvert ! videoflip video-direction=auto ! videoconvert ! " \
  "video/x-raw,format=I420 ! nisscale name=scaler ! queue ! "       \
  "x264enc name=encoder tune=zerolatency speed-preset=veryfast "    \
  "key-int-max=30 ! rtph264pay name=pay0 )"

typedef struct {
  char *address;
  int port;
  double scale;
  char *method;
  gboolean temporal;
  int kbits;
  char *uri;
  /* A camera opens only once, so its clients share one pipeline. */
  gboolean shared;
} Settings;

static void G_GNUC_NORETURN
fail (const char *subject, const char *reason)
{
  g_printerr ("nis-rtsp-server: %s: %s\n", subject, reason);
  exit (EXIT_FAILURE);
}

static char *
uri_for_source (const char *source)
{
  if (gst_uri_is_valid (source))
    return g_strdup (source);
  if (access (source, R_OK) != 0)
    fail (source, g_strerror (errno));
  if (g_str_has_prefix (source, "/dev/"))
    return g_strconcat ("v4l2://", source, NULL);
  return gst_filename_to_uri (source, NULL);
}

static void
parse_command_line (Settings *settings, int argc, char **argv)
{
  static const char *const methods[] = { "nis", "neural-fast", "neural",
    "neural-large", "auto", NULL };
  g_autoptr (GOptionContext) context =
      g_option_context_new ("FILE | /dev/videoN | URI");
  g_autoptr (GError) error = NULL;
  const GOptionEntry entries[] = {
    { "address", 'a', 0, G_OPTION_ARG_STRING, &settings->address,
        "IPv4 address to listen on (default: 127.0.0.1)", "ADDRESS" },
    { "port", 'p', 0, G_OPTION_ARG_INT, &settings->port,
        "Port to listen on (default: 8554; 0: any free one)", "PORT" },
    { "scale", 's', 0, G_OPTION_ARG_DOUBLE, &settings->scale,
        "Output size over input size (default: 2)", "FACTOR" },
    { "method", 'm', 0, G_OPTION_ARG_STRING, &settings->method,
        "nis (the default), neural-fast, neural, neural-large or auto",
        "NAME" },
    { "temporal", 0, 0, G_OPTION_ARG_NONE, &settings->temporal,
        "Draw on earlier frames too; the default method is then neural" },
    { "bitrate", 'b', 0, G_OPTION_ARG_INT, &settings->kbits,
        "Kilobits a second (default: 8000)", "KBITS" },
    { NULL },
  };

  g_option_context_add_main_entries (context, entries, NULL);
  g_option_context_add_group (context, gst_init_get_option_group ());
  if (!g_option_context_parse (context, &argc, &argv, &error))
    fail ("command line", error->message);
  if (argc != 2)
    fail ("command line", "expected one file, camera or URI; see --help");
  if (!(settings->scale > 0 && settings->scale <= 16))
    fail ("--scale", "must be above 0 and at most 16");
  if (settings->method && !g_strv_contains (methods, settings->method))
    fail ("--method", "must be nis, neural-fast, neural, neural-large or auto");
  if (settings->port < 0 || settings->port > G_MAXUINT16)
    fail ("--port", "must be from 0 to 65535");
  if (settings->kbits < 1 || settings->kbits > 1000000)
    fail ("--bitrate", "must be from 1 to 1000000");
  if (!g_hostname_is_ip_address (settings->address) ||
      strchr (settings->address, ':'))
    fail ("--address", "must be an IPv4 address, such as 0.0.0.0");

  if (settings->temporal && !settings->method)
    settings->method = g_strdup ("neural");
  settings->uri = uri_for_source (argv[1]);
  settings->shared = !gst_uri_has_protocol (settings->uri, "file");
}

/* Otherwise the first client would be the one to find an element missing. */
static void
check_pipeline (void)
{
  g_autoptr (GError) error = NULL;
  GstElement *bin = gst_parse_launch_full (
      PIPELINE, NULL, GST_PARSE_FLAG_FATAL_ERRORS, &error);

  if (!bin)
    fail ("cannot build the pipeline", error->message);
  gst_object_unref (bin);
}

static gboolean
report_error (GstRTSPMedia *media, GstMessage *message, Settings *settings)
{
  g_autoptr (GError) error = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
    gst_message_parse_error (message, &error, NULL);
    g_printerr ("nis-rtsp-server: %s: %s\n", settings->uri, error->message);
  }
  return TRUE;
}

/* The URI stays out of the description, where a `!` in it would be syntax. */
static void
configure_media (
    GstRTSPMediaFactory *factory, GstRTSPMedia *media, Settings *settings)
{
  g_autoptr (GstElement) bin = gst_rtsp_media_get_element (media);
  g_autoptr (GstElement) scaler = gst_bin_get_by_name (GST_BIN (bin), "scaler");

  if (settings->method)
    gst_util_set_object_arg (G_OBJECT (scaler), "method", settings->method);
  gst_child_proxy_set (GST_CHILD_PROXY (bin), "source::uri", settings->uri,
      "scaler::scale", settings->scale, "scaler::temporal", settings->temporal,
      "encoder::bitrate", settings->kbits, NULL);
  g_signal_connect (
      media, "handle-message", G_CALLBACK (report_error), settings);
}

static GstRTSPMediaFactory *
make_factory (Settings *settings)
{
  GstRTSPMediaFactory *factory = gst_rtsp_media_factory_new ();
  g_autoptr (GstRTSPAddressPool) pool = gst_rtsp_address_pool_new ();

  /* Without a pool, the RTP sockets would listen on every address. */
  gst_rtsp_address_pool_add_range (pool, settings->address, settings->address,
      FIRST_RTP_PORT, LAST_RTP_PORT, 0);
  gst_rtsp_media_factory_set_address_pool (factory, pool);
  gst_rtsp_media_factory_set_protocols (
      factory, GST_RTSP_LOWER_TRANS_UDP | GST_RTSP_LOWER_TRANS_TCP);

  gst_rtsp_media_factory_set_launch (factory, PIPELINE);
  gst_rtsp_media_factory_set_shared (factory, settings->shared);
  g_signal_connect (
      factory, "media-configure", G_CALLBACK (configure_media), settings);
  return factory;
}

static GstRTSPStatusCode
ignore_range (GstRTSPClient *client, GstRTSPContext *context, gpointer unused)
{
  gst_rtsp_message_remove_header (context->request, GST_RTSP_HDR_RANGE, -1);
  return GST_RTSP_STS_OK;
}

/* Clients ask to play from the start, which would rewind a shared pipeline. */
static void
forbid_seeking (GstRTSPServer *server, GstRTSPClient *client, gpointer unused)
{
  g_signal_connect (
      client, "pre-play-request", G_CALLBACK (ignore_range), NULL);
}

/* Frees the pipelines of clients that left without a word. */
static gboolean
expire_sessions (gpointer pool)
{
  gst_rtsp_session_pool_cleanup (pool);
  return G_SOURCE_CONTINUE;
}

int
main (int argc, char **argv)
{
  Settings settings = {
    .address = g_strdup ("127.0.0.1"), .port = 8554, .scale = 2, .kbits = 8000
  };

  setlocale (LC_ALL, "");
  parse_command_line (&settings, argc, argv);
  check_pipeline ();

  g_autoptr (GError) error = NULL;
  g_autoptr (GstRTSPServer) server = gst_rtsp_server_new ();
  g_autoptr (GstRTSPMountPoints) mounts =
      gst_rtsp_server_get_mount_points (server);
  g_autoptr (GstRTSPSessionPool) sessions =
      gst_rtsp_server_get_session_pool (server);
  g_autofree char *port = g_strdup_printf ("%d", settings.port);

  gst_rtsp_mount_points_add_factory (
      mounts, MOUNT_POINT, make_factory (&settings));
  g_object_set (server, "address", settings.address, "service", port, NULL);
  if (settings.shared)
    g_signal_connect (
        server, "client-connected", G_CALLBACK (forbid_seeking), NULL);

  g_autoptr (GSource) listener =
      gst_rtsp_server_create_source (server, NULL, &error);

  if (!listener)
    fail ("cannot listen", error->message);
  g_source_attach (listener, NULL);
  g_timeout_add_seconds (10, expire_sessions, sessions);

  g_print ("rtsp://%s:%d" MOUNT_POINT "\n", settings.address,
      gst_rtsp_server_get_bound_port (server));
  g_main_loop_run (g_main_loop_new (NULL, FALSE));
  return EXIT_SUCCESS;
}
