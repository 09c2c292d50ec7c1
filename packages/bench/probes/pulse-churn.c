// Makes and ends COUNT Pulse streams, eight at a time and each on a connection of its own. Most play 5 ms to the sink
// "churn" and drain. Every third records its monitor, and every seventh connection just ends.
#include <pulse/pulseaudio.h>
#include <stdio.h>
#include <stdlib.h>

static pa_mainloop_api *api;
static long count, begun, ended;
static const int16_t samples[480] = {1000, -1000};

static void begin(void);

static void fail(pa_context *context) {
  fprintf(stderr, "after %ld streams: %s\n", ended, pa_strerror(pa_context_errno(context)));
  exit(1);
}

static void end(pa_stream *stream, int success, void *number) {
  pa_context *context = pa_stream_get_context(stream);
  if (!success) fail(context);
  pa_stream_set_read_callback(stream, NULL, NULL);
  if ((long)number % 7 != 0) pa_stream_disconnect(stream);
  pa_context_disconnect(context);
  pa_stream_unref(stream);
  pa_context_unref(context);
  if (++ended == count) exit(0);
  if (begun < count) begin();
}

static void on_read(pa_stream *stream, size_t bytes, void *number) { end(stream, 1, number); }

static void on_stream(pa_stream *stream, void *number) {
  if (pa_stream_get_state(stream) == PA_STREAM_FAILED) fail(pa_stream_get_context(stream));
  if (pa_stream_get_state(stream) != PA_STREAM_READY || (long)number % 3 == 0) return;
  pa_stream_write(stream, samples, sizeof samples, NULL, 0, PA_SEEK_RELATIVE);
  pa_operation_unref(pa_stream_drain(stream, end, number));
}

static void on_context(pa_context *context, void *number) {
  if (pa_context_get_state(context) == PA_CONTEXT_FAILED) fail(context);
  if (pa_context_get_state(context) != PA_CONTEXT_READY) return;
  pa_sample_spec spec = {PA_SAMPLE_S16LE, (long)number % 2 ? 48000 : 44100, 2};
  pa_buffer_attr attr = {-1, 7680, -1, -1, 1920};
  pa_stream *stream = pa_stream_new(context, "churn", &spec, NULL);
  pa_stream_set_state_callback(stream, on_stream, number);
  pa_stream_set_read_callback(stream, on_read, number);
  if ((long)number % 3 == 0) pa_stream_connect_record(stream, "churn.monitor", &attr, PA_STREAM_ADJUST_LATENCY);
  else pa_stream_connect_playback(stream, "churn", &attr, PA_STREAM_ADJUST_LATENCY, NULL, NULL);
}

static void begin(void) {
  pa_context *context = pa_context_new(api, "churn");
  pa_context_set_state_callback(context, on_context, (void *)begun++);
  pa_context_connect(context, NULL, 0, NULL);
}

int main(int argc, char **argv) {
  count = atol(argv[1]);
  pa_mainloop *loop = pa_mainloop_new();
  api = pa_mainloop_get_api(loop);
  while (begun < 8 && begun < count) begin();
  return pa_mainloop_run(loop, NULL);
}
