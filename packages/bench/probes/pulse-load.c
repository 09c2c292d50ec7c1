// COUNT Pulse clients in one process, each with one S16 stereo stream of noise at RATE that asks for MILLISECONDS.
// It prints "ready" with the granted latency, and for each line of input the frames written and the underflows.
#include <pulse/pulseaudio.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static pa_sample_spec spec = {PA_SAMPLE_S16LE, 0, 2};
static int count, milliseconds, started;
static long frames, underflows;
static int16_t noise[1 << 17];

static void on_write(pa_stream *stream, size_t bytes, void *data) {
  if (bytes > sizeof noise) bytes = sizeof noise;
  pa_stream_write(stream, noise, bytes, NULL, 0, PA_SEEK_RELATIVE);
  frames += bytes / 4;
}

static void on_underflow(pa_stream *stream, void *data) { underflows++; }
static void connect_next(pa_mainloop_api *api);

static void on_stream(pa_stream *stream, void *api) {
  if (pa_stream_get_state(stream) == PA_STREAM_FAILED) puts("refused"), exit(1);
  if (pa_stream_get_state(stream) != PA_STREAM_READY) return;
  if (++started < count) connect_next(api);
  else printf("ready %f\n", pa_bytes_to_usec(pa_stream_get_buffer_attr(stream)->tlength, &spec) / 1e3);
}

static void on_context(pa_context *context, void *api) {
  if (pa_context_get_state(context) == PA_CONTEXT_FAILED) puts("refused"), exit(1);
  if (pa_context_get_state(context) != PA_CONTEXT_READY) return;
  pa_stream *stream = pa_stream_new(context, "load", &spec, NULL);
  pa_buffer_attr attr = {-1, pa_usec_to_bytes(milliseconds * 1000, &spec), -1, -1, -1};
  pa_stream_set_state_callback(stream, on_stream, api);
  pa_stream_set_write_callback(stream, on_write, NULL);
  pa_stream_set_underflow_callback(stream, on_underflow, NULL);
  pa_stream_connect_playback(stream, NULL, &attr, PA_STREAM_ADJUST_LATENCY, NULL, NULL);
}

static void connect_next(pa_mainloop_api *api) {
  pa_context *context = pa_context_new(api, "load");
  pa_context_set_state_callback(context, on_context, api);
  pa_context_connect(context, NULL, 0, NULL);
}

static void on_input(pa_mainloop_api *api, pa_io_event *event, int fd, pa_io_event_flags_t flags, void *data) {
  char byte;
  if (read(fd, &byte, 1) != 1) exit(0);
  printf("= %ld %ld\n", frames, underflows);
}

int main(int argc, char **argv) {
  setlinebuf(stdout);
  count = atoi(argv[1]), spec.rate = atoi(argv[2]), milliseconds = atoi(argv[3]);
  for (size_t at = 0; at < sizeof noise / 2; at++) noise[at] = rand() % 200 - 100;
  pa_mainloop *loop = pa_mainloop_new();
  pa_mainloop_api *api = pa_mainloop_get_api(loop);
  api->io_new(api, 0, PA_IO_EVENT_INPUT, on_input, NULL);
  connect_next(api);
  return pa_mainloop_run(loop, NULL);
}
