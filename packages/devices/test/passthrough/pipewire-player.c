// Plays a file of IEC 61937 frames through libpipewire, then zeros until it is ended. It prints what it is told.
// Arguments: the file, the codec's number, the rate, the bytes of a frame, and "pcm" to offer silence as PCM too.
#include <pipewire/pipewire.h>
#include <spa/param/audio/format-utils.h>
#include <stdio.h>

static struct pw_stream *stream;
static char content[1 << 23];
static size_t length, position, frame_size;
static bool is_encoded;

static void on_state(void *data, enum pw_stream_state old, enum pw_stream_state state, const char *error) {
  printf("%s %s\n", pw_stream_state_as_string(state), error ? error : "");
}

static void on_param(void *data, uint32_t id, const struct spa_pod *param) {
  uint32_t type, subtype;
  if (id != SPA_PARAM_Format || !param || spa_format_parse(param, &type, &subtype) < 0) return;
  is_encoded = subtype == SPA_MEDIA_SUBTYPE_iec958;
  puts(is_encoded ? "format iec958" : "format raw");
}

static void on_process(void *data) {
  struct pw_buffer *buffer = pw_stream_dequeue_buffer(stream);
  if (!buffer) return;
  struct spa_data *plane = &buffer->buffer->datas[0];
  size_t frames = plane->maxsize / frame_size;
  size_t size = (buffer->requested ? SPA_MIN(buffer->requested, frames) : frames) * frame_size;
  size_t taken = is_encoded ? SPA_MIN(size, length - position) : 0;
  memset(plane->data, 0, size);
  memcpy(plane->data, content + position, taken);
  position += taken;
  *plane->chunk = (struct spa_chunk){.size = size, .stride = frame_size};
  pw_stream_queue_buffer(stream, buffer);
}

int main(int argc, char **argv) {
  static const struct pw_stream_events events = {
      PW_VERSION_STREAM_EVENTS, .state_changed = on_state, .param_changed = on_param, .process = on_process};
  setlinebuf(stdout);
  length = fread(content, 1, sizeof content, fopen(argv[1], "rb"));
  frame_size = atoi(argv[4]);
  pw_init(NULL, NULL);
  struct pw_main_loop *loop = pw_main_loop_new(NULL);
  struct pw_properties *props =
      pw_properties_new("media.type", "Audio", "application.name", "player", "node.name", "player", NULL);
  stream = pw_stream_new_simple(pw_main_loop_get_loop(loop), "player", props, &events, NULL);

  char memory[1024];
  struct spa_pod_builder builder = SPA_POD_BUILDER_INIT(memory, sizeof memory);
  struct spa_audio_info_iec958 encoded = {.codec = atoi(argv[2]), .rate = atoi(argv[3])};
  struct spa_audio_info_raw raw = {.format = SPA_AUDIO_FORMAT_S16, .rate = 48000, .channels = 2};
  const struct spa_pod *formats[2];
  formats[0] = spa_format_audio_iec958_build(&builder, SPA_PARAM_EnumFormat, &encoded);
  formats[1] = spa_format_audio_raw_build(&builder, SPA_PARAM_EnumFormat, &raw);
  int flags = PW_STREAM_FLAG_AUTOCONNECT | PW_STREAM_FLAG_MAP_BUFFERS | PW_STREAM_FLAG_RT_PROCESS;
  if (pw_stream_connect(stream, PW_DIRECTION_OUTPUT, PW_ID_ANY, flags, formats, argc > 5 ? 2 : 1) < 0) return 2;
  return pw_main_loop_run(loop);
}
