// A libpulse playback stream that does what its arguments say, one step each, and prints what the server tells it.
// The frame with the number N holds the mono sample N + 1, so a recording shows which frames were played.
#include <pulse/pulseaudio.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static pa_mainloop *loop;
static pa_stream *stream;
static char seen[65536];

static void note(const char *event) { puts(event); strncat(seen, event, sizeof seen - strlen(seen) - 1); }
static void on_event(pa_stream *s, void *name) { note(name); }
static void on_done(pa_stream *s, int success, void *data) { if (!success) note("refused"); }
static void turn(void) { if (pa_mainloop_iterate(loop, 1, NULL) < 0) exit(2); }

static void finish(pa_operation *operation) {
  if (!operation) return note("refused");
  while (pa_operation_get_state(operation) == PA_OPERATION_RUNNING) turn();
}

static void print_attr(void) {
  const pa_buffer_attr *a = pa_stream_get_buffer_attr(stream);
  const pa_sample_spec *spec = pa_stream_get_sample_spec(stream);
  printf("attr %u %u %u %u %s %u %u\n", a->maxlength, a->tlength, a->prebuf, a->minreq,
         pa_sample_format_to_string(spec->format), spec->rate, spec->channels);
}

int main(int argc, char **argv) {
  setlinebuf(stdout);
  loop = pa_mainloop_new();
  pa_context *context = pa_context_new(pa_mainloop_get_api(loop), "probe");
  pa_context_connect(context, NULL, 0, NULL);
  while (pa_context_get_state(context) != PA_CONTEXT_READY) turn();
  pa_sample_spec spec = {PA_SAMPLE_S16LE, 48000, 1};
  stream = pa_stream_new(context, "probe", &spec, NULL);

  for (int i = 1; i < argc; i++) {
    const char *step = argv[i];
    pa_buffer_attr a = {-1, -1, -1, -1, -1};
    int flags, first, count, offset = 0, seek = 0;
    char word[64];
    if (sscanf(step, "formats %d", &count) == 1) {
      pa_format_info *formats[2] = {pa_format_info_new(), pa_format_info_new()};
      formats[0]->encoding = PA_ENCODING_AC3_IEC61937;
      formats[1]->encoding = PA_ENCODING_PCM;
      pa_format_info_set_rate(formats[1], count);
      stream = pa_stream_new_extended(context, "probe", formats, 2, NULL);
    } else if (sscanf(step, "open %i %d %d %d %d", &flags, &a.tlength, &a.prebuf, &a.minreq, &a.maxlength) >= 1) {
      pa_stream_set_started_callback(stream, on_event, "started");
      pa_stream_set_underflow_callback(stream, on_event, "underflow");
      pa_stream_set_overflow_callback(stream, on_event, "overflow");
      pa_stream_set_moved_callback(stream, on_event, "moved");
      pa_stream_set_suspended_callback(stream, on_event, "suspended");
      pa_stream_connect_playback(stream, NULL, &a, flags, NULL, NULL);
      while (pa_stream_get_state(stream) == PA_STREAM_CREATING) turn();
      if (pa_stream_get_state(stream) != PA_STREAM_READY) return puts("failed"), 1;
      print_attr();
    } else if (sscanf(step, "resize %d", &a.tlength) == 1) {
      finish(pa_stream_set_buffer_attr(stream, &a, on_done, NULL));
      print_attr();
    } else if (sscanf(step, "write %d %d %d %d", &first, &count, &offset, &seek) >= 2) {
      int16_t *samples = malloc(2 * count);
      for (int n = 0; n < count; n++) samples[n] = (first + n) % 30000 + 1;
      pa_stream_write(stream, samples, 2 * count, free, 2 * offset, seek);
    } else if (sscanf(step, "await %63s", word) == 1) {
      while (!strstr(seen, word)) turn();
      seen[0] = 0;
    } else if (sscanf(step, "cork %d", &flags) == 1) finish(pa_stream_cork(stream, flags, on_done, NULL));
    else if (sscanf(step, "rate %d", &count) == 1) finish(pa_stream_update_sample_rate(stream, count, on_done, NULL));
    else if (!strcmp(step, "flush")) finish(pa_stream_flush(stream, on_done, NULL));
    else if (!strcmp(step, "trigger")) finish(pa_stream_trigger(stream, on_done, NULL));
    else if (!strcmp(step, "drain")) finish(pa_stream_drain(stream, on_done, NULL));
    else if (!strcmp(step, "input")) getchar();
    else if (!strcmp(step, "death")) {
      while (pa_stream_get_state(stream) == PA_STREAM_READY) turn();
      puts("killed");
    } else if (!strcmp(step, "timing")) {
      finish(pa_stream_update_timing_info(stream, on_done, NULL));
      const pa_timing_info *t = pa_stream_get_timing_info(stream);
      printf("timing %ld %ld %d\n", (long)t->write_index / 2, (long)t->read_index / 2, t->playing);
    } else return 2;
  }
  return 0;
}
