// A video producer and a consumer with the given properties. Each line of input is one event, such as a new frame:
// the requesting side asks for a cycle, or else the driver starts one. It prints roles and frames as they come.
#include <pipewire/pipewire.h>
#include <spa/param/video/format-utils.h>

struct side { const char *name; struct pw_stream *stream; bool requests, streaming; };
static struct side sides[2] = {{"producer"}, {"consumer"}};

static void on_state(void *data, enum pw_stream_state old, enum pw_stream_state state, const char *error) {
  ((struct side *)data)->streaming = state == PW_STREAM_STATE_STREAMING;
  for (int i = 0; i < 2 && sides[0].streaming && sides[1].streaming; i++) {
    if (!pw_stream_is_driving(sides[i].stream)) continue;
    printf("%s drives%s\n", sides[i].name, pw_stream_is_lazy(sides[i].stream) ? " lazily" : "");
  }
}

static void on_param(void *data, uint32_t id, const struct spa_pod *param) {
  if (id != SPA_PARAM_Format || !param) return;
  uint8_t room[256];
  struct spa_pod_builder b = SPA_POD_BUILDER_INIT(room, sizeof room);
  const struct spa_pod *buffers = spa_pod_builder_add_object(&b, SPA_TYPE_OBJECT_ParamBuffers, SPA_PARAM_Buffers,
      SPA_PARAM_BUFFERS_buffers, SPA_POD_Int(4), SPA_PARAM_BUFFERS_size, SPA_POD_Int(48));
  pw_stream_update_params(((struct side *)data)->stream, &buffers, 1);
}

static void on_process(void *data) {
  struct side *side = data;
  struct pw_buffer *buffer = pw_stream_dequeue_buffer(side->stream);
  if (!buffer) return;
  if (side == &sides[0]) buffer->buffer->datas[0].chunk->size = 48;
  else puts("frame");
  pw_stream_queue_buffer(side->stream, buffer);
}

static void on_command(void *data, const struct spa_command *command) {
  if (SPA_NODE_COMMAND_ID(command) != SPA_NODE_COMMAND_RequestProcess) return;
  puts("request");
  pw_stream_trigger_process(((struct side *)data)->stream);
}

static void on_input(void *data, int fd, uint32_t mask) {
  char byte;
  if (read(fd, &byte, 1) != 1) exit(0);
  struct side *side = sides[1].requests ? &sides[1] : &sides[0];
  pw_stream_trigger_process(side->stream);
}

static const struct pw_stream_events events = {PW_VERSION_STREAM_EVENTS, .state_changed = on_state,
    .param_changed = on_param, .process = on_process, .command = on_command};

int main(int argc, char **argv) {
  setlinebuf(stdout);
  pw_init(NULL, NULL);
  struct pw_main_loop *loop = pw_main_loop_new(NULL);
  for (int i = 0; i < 2; i++) {
    struct pw_properties *props = pw_properties_new_string(argv[i + 1]);
    pw_properties_set(props, "node.name", sides[i].name);
    sides[i].requests = pw_properties_get(props, "node.supports-request") != NULL;
    int flags = PW_STREAM_FLAG_RT_PROCESS | (pw_properties_get_bool(props, "node.driver", false) ? PW_STREAM_FLAG_DRIVER : 0);
    sides[i].stream = pw_stream_new_simple(pw_main_loop_get_loop(loop), sides[i].name, props, &events, &sides[i]);
    uint8_t room[512];
    struct spa_pod_builder b = SPA_POD_BUILDER_INIT(room, sizeof room);
    const struct spa_pod *format = spa_format_video_raw_build(&b, SPA_PARAM_EnumFormat,
        &SPA_VIDEO_INFO_RAW_INIT(.format = SPA_VIDEO_FORMAT_RGB, .size = {4, 4}, .framerate = {25, 1}));
    pw_stream_connect(sides[i].stream, i ? PW_DIRECTION_INPUT : PW_DIRECTION_OUTPUT, PW_ID_ANY, flags, &format, 1);
  }
  pw_loop_add_io(pw_main_loop_get_loop(loop), 0, SPA_IO_IN, false, on_input, NULL);
  pw_main_loop_run(loop);
}
