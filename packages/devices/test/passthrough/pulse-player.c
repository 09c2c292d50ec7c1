// Plays a file of IEC 61937 frames through libpulse, then zeros until it is ended. It prints what it is told.
// Arguments: the file, the format as `pactl set-sink-formats` takes it, and "pcm" to offer silence as PCM too.
#include <pulse/pulseaudio.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char content[1 << 23];
static size_t length, position;
static int offers_pcm;

static void on_write(pa_stream *stream, size_t size, void *data) {
  // pipewire-pulse calls every format PCM.
  size_t left = offers_pcm && pa_format_info_is_pcm(pa_stream_get_format_info(stream)) ? 0 : length - position;
  size_t taken = size < left ? size : left;
  pa_stream_write(stream, memcpy(calloc(1, size), content + position, taken), size, free, 0, PA_SEEK_RELATIVE);
  position += taken;
}

static void on_event(pa_stream *stream, const char *name, pa_proplist *props, void *data) { puts(name); }

static void on_info(pa_context *context, const pa_sink_input_info *info, int is_over, void *data) {
  if (info) printf("ready %s writable=%d\n", pa_encoding_to_string(info->format->encoding), info->volume_writable);
}

static void on_state(pa_stream *stream, void *context) {
  if (pa_stream_get_state(stream) == PA_STREAM_READY)
    pa_context_get_sink_input_info(context, pa_stream_get_index(stream), on_info, NULL);
  if (pa_stream_get_state(stream) != PA_STREAM_FAILED) return;
  printf("failed: %s\n", pa_strerror(pa_context_errno(context)));
  exit(1);
}

int main(int argc, char **argv) {
  setlinebuf(stdout);
  length = fread(content, 1, sizeof content, fopen(argv[1], "rb"));
  offers_pcm = argc > 3;
  pa_mainloop *loop = pa_mainloop_new();
  pa_context *context = pa_context_new(pa_mainloop_get_api(loop), "player");
  pa_context_connect(context, NULL, 0, NULL);
  while (pa_context_get_state(context) != PA_CONTEXT_READY)
    if (!PA_CONTEXT_IS_GOOD(pa_context_get_state(context)) || pa_mainloop_iterate(loop, 1, NULL) < 0) return 2;

  pa_format_info *formats[] = {pa_format_info_from_string(argv[2]), pa_format_info_from_string("pcm")};
  pa_stream *stream = pa_stream_new_extended(context, "player", formats, 1 + offers_pcm, NULL);
  pa_stream_set_state_callback(stream, on_state, context);
  pa_stream_set_write_callback(stream, on_write, NULL);
  pa_stream_set_event_callback(stream, on_event, NULL);
  // libpulse's own default is 48,000 bytes, which TrueHD uses up in 16 ms.
  pa_buffer_attr usual = {-1, -1, -1, -1, -1};
  pa_stream_connect_playback(stream, NULL, &usual, 0, NULL, NULL);
  return pa_mainloop_run(loop, NULL);
}
