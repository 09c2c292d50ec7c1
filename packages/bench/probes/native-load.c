// One libpipewire client that plays floats at the quantum that its argument names. For each line of input it prints
// its cycles, those that were late, the runs of late ones, and those that were skipped. A cycle is late if it was
// skipped, or if it ran only after the next should have begun.
#include <pipewire/pipewire.h>
#include <spa/param/audio/format-utils.h>

static struct pw_stream *stream;
static struct spa_io_position *position;
static volatile long cycles, late, runs, skipped;
static bool was_late;
static uint64_t expected;

static void on_io(void *data, uint32_t id, void *area, uint32_t size) {
  if (id == SPA_IO_Position) position = area;
}

static void on_process(void *data) {
  struct spa_io_clock *clock = &position->clock;
  long missed = cycles++ > 0 && clock->position > expected ? (clock->position - expected) / clock->duration : 0;
  long now_late = missed + (pw_stream_get_nsec(stream) > clock->next_nsec);
  skipped += missed, late += now_late, runs += now_late && !was_late;
  was_late = now_late;
  expected = clock->position + clock->duration;
  struct pw_buffer *buffer = pw_stream_dequeue_buffer(stream);
  if (!buffer) return;
  struct spa_data *plane = &buffer->buffer->datas[0];
  for (uint64_t at = 0; at < 2 * buffer->requested; at++) ((float *)plane->data)[at] = at % 7 / 1e3f;
  *plane->chunk = (struct spa_chunk){.size = 8 * buffer->requested, .stride = 8};
  pw_stream_queue_buffer(stream, buffer);
}

static void on_state(void *data, enum pw_stream_state old, enum pw_stream_state state, const char *error) {
  if (state == PW_STREAM_STATE_STREAMING) puts("ready");
}

static void on_input(void *data, int fd, uint32_t mask) {
  char byte;
  if (read(fd, &byte, 1) != 1) exit(0);
  printf("= %ld %ld %ld %ld\n", cycles, late, runs, skipped);
}

static const struct pw_stream_events events = {PW_VERSION_STREAM_EVENTS, .state_changed = on_state,
    .io_changed = on_io, .process = on_process};

int main(int argc, char **argv) {
  setlinebuf(stdout);
  pw_init(NULL, NULL);
  struct pw_main_loop *loop = pw_main_loop_new(NULL);
  struct pw_properties *props = pw_properties_new("media.type", "Audio", NULL);
  pw_properties_setf(props, "node.latency", "%s/48000", argv[1]);
  stream = pw_stream_new_simple(pw_main_loop_get_loop(loop), "load", props, &events, NULL);
  uint8_t room[512];
  struct spa_pod_builder builder = SPA_POD_BUILDER_INIT(room, sizeof room);
  const struct spa_pod *format = spa_format_audio_raw_build(&builder, SPA_PARAM_EnumFormat,
      &SPA_AUDIO_INFO_RAW_INIT(.format = SPA_AUDIO_FORMAT_F32, .rate = 48000, .channels = 2));
  int flags = PW_STREAM_FLAG_AUTOCONNECT | PW_STREAM_FLAG_MAP_BUFFERS | PW_STREAM_FLAG_RT_PROCESS;
  pw_stream_connect(stream, PW_DIRECTION_OUTPUT, PW_ID_ANY, flags, &format, 1);
  pw_loop_add_io(pw_main_loop_get_loop(loop), 0, SPA_IO_IN, false, on_input, NULL);
  pw_main_loop_run(loop);
}
