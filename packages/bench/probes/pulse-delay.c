// Plays clicks at 20 ms and records the monitor at 5 ms. For each click it prints the milliseconds from its write to
// its arrival, and by how many the reported position is then ahead of what the monitor has delivered.
// With the argument "cold" it prints only how long a first click takes to an idle sink's first recorder at 20 ms.
#include <pulse/pulseaudio.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const pa_sample_spec spec = {PA_SAMPLE_S16LE, 48000, 2};
static pa_stream *player;
static long written, click_frame, next_click = 48000;
static pa_usec_t click_time;
static int cold, clicks;

static void on_write(pa_stream *stream, size_t bytes, void *data) {
  int16_t *samples = calloc(1, bytes);
  if (written >= next_click && bytes > 0) {
    samples[0] = 20000, click_frame = written, next_click = written + 9700;
    if (!cold) click_time = pa_rtclock_now();
  }
  written += bytes / 4;
  pa_stream_write(stream, samples, bytes, free, 0, PA_SEEK_RELATIVE);
}

static void on_read(pa_stream *stream, size_t bytes, void *data) {
  const int16_t *samples;
  while (pa_stream_peek(stream, (const void **)&samples, &bytes) == 0 && bytes > 0) {
    for (size_t at = 0; samples && at < bytes / 4; at++) {
      if (samples[2 * at] < 10000) continue;
      pa_usec_t position = 0;
      pa_stream_get_time(player, &position);
      printf("= %f %f\n", (pa_rtclock_now() - click_time) / 1e3, position / 1e3 - (click_frame + bytes / 4 - at) / 48.0);
      if (cold || ++clicks == 15) exit(0);
    }
    pa_stream_drop(stream);
  }
}

int main(int argc, char **argv) {
  cold = argc > 1;
  pa_mainloop *loop = pa_mainloop_new();
  pa_context *context = pa_context_new(pa_mainloop_get_api(loop), "delay");
  pa_context_connect(context, NULL, 0, NULL);
  while (pa_context_get_state(context) != PA_CONTEXT_READY) pa_mainloop_iterate(loop, 1, NULL);
  pa_buffer_attr attr = {-1, 20 * 192, -1, -1, (cold ? 20 : 5) * 192};
  pa_stream *recorder = pa_stream_new(context, "monitor", &spec, NULL);
  pa_stream_set_read_callback(recorder, on_read, NULL);
  pa_stream_connect_record(recorder, "out.monitor", &attr, PA_STREAM_ADJUST_LATENCY);
  while (pa_stream_get_state(recorder) != PA_STREAM_READY) pa_mainloop_iterate(loop, 1, NULL);
  if (cold) next_click = 0, click_time = pa_rtclock_now();
  player = pa_stream_new(context, "clicks", &spec, NULL);
  pa_stream_set_write_callback(player, on_write, NULL);
  int flags = PA_STREAM_ADJUST_LATENCY | PA_STREAM_AUTO_TIMING_UPDATE | PA_STREAM_INTERPOLATE_TIMING;
  pa_stream_connect_playback(player, NULL, &attr, flags, NULL, NULL);
  return pa_mainloop_run(loop, NULL);
}
