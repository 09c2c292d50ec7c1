// What a mixer such as pavucontrol asks of the server, one step for each argument.
#include <pulse/ext-device-restore.h>
#include <pulse/ext-stream-restore.h>
#include <pulse/pulseaudio.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static pa_mainloop *loop;
static pa_context *context;
static int changes;

static void turn(void) { if (pa_mainloop_iterate(loop, 1, NULL) < 0) exit(2); }
static void on_done(pa_context *c, int success, void *data) { if (!success) puts("refused"); }
static void on_change(pa_context *c, void *data) { changes++; }

static void finish(pa_operation *operation) {
  if (!operation) exit(2);
  while (pa_operation_get_state(operation) == PA_OPERATION_RUNNING) turn();
}

static void on_entry(pa_context *c, const pa_ext_stream_restore_info *entry, int last, void *data) {
  if (last < 0) puts("refused");
  if (last) return;
  printf("%s %u %d %s\n", entry->name, entry->volume.channels ? pa_cvolume_max(&entry->volume) : 0, entry->mute,
         entry->device ? entry->device : "-");
}

static void on_formats(pa_context *c, const pa_ext_device_restore_info *device, int last, void *data) {
  if (last < 0) puts("refused");
  for (int n = 0; !last && n < device->n_formats; n++) puts(pa_encoding_to_string(device->formats[n]->encoding));
}

static void on_levels(pa_stream *stream, size_t size, void *data) {
  const void *levels;
  while (pa_stream_peek(stream, &levels, &size) == 0 && size > 0) {
    for (size_t n = 0; levels && n < size / sizeof(float); n++) printf("%.2f\n", ((const float *)levels)[n]);
    pa_stream_drop(stream);
  }
}

// Prints 25 levels a second for ever: those of a source, or of one sink input behind a monitor.
static void meter(const char *source, int sink_input) {
  pa_sample_spec spec = {PA_SAMPLE_FLOAT32LE, 25, 1};
  pa_buffer_attr attr = {-1, -1, -1, -1, sizeof(float)};
  pa_stream *stream = pa_stream_new(context, "meter", &spec, NULL);
  if (sink_input >= 0) pa_stream_set_monitor_stream(stream, sink_input);
  pa_stream_set_read_callback(stream, on_levels, NULL);
  pa_stream_connect_record(stream, source, &attr, PA_STREAM_PEAK_DETECT | PA_STREAM_ADJUST_LATENCY | PA_STREAM_DONT_MOVE);
  while (PA_STREAM_IS_GOOD(pa_stream_get_state(stream))) turn();
  exit(1);
}

int main(int argc, char **argv) {
  setlinebuf(stdout);
  loop = pa_mainloop_new();
  context = pa_context_new(pa_mainloop_get_api(loop), "mixer");
  pa_context_connect(context, NULL, 0, NULL);
  while (pa_context_get_state(context) != PA_CONTEXT_READY) turn();

  for (int i = 1; i < argc; i++) {
    const char *step = argv[i];
    char name[128], device[128];
    int mode, now, volume, mute, index = -1;
    if (sscanf(step, "meter %127s %d", name, &index) >= 1) meter(name, index);
    else if (sscanf(step, "save %d %d %127s %d %d %127s", &mode, &now, name, &volume, &mute, device) == 6) {
      pa_ext_stream_restore_info entry = {.name = name, .mute = mute, .device = strcmp(device, "-") ? device : NULL};
      pa_channel_map_init_stereo(&entry.channel_map);
      pa_cvolume_set(&entry.volume, 2, volume);
      finish(pa_ext_stream_restore_write(context, mode, &entry, 1, now, on_done, NULL));
    } else if (sscanf(step, "forget %127s", name) == 1) {
      const char *names[] = {name, NULL};
      finish(pa_ext_stream_restore_delete(context, names, on_done, NULL));
    } else if (sscanf(step, "formats %d", &index) == 1) {
      finish(pa_ext_device_restore_read_formats(context, PA_DEVICE_TYPE_SINK, index, on_formats, NULL));
    } else if (!strcmp(step, "read")) finish(pa_ext_stream_restore_read(context, on_entry, NULL));
    else if (!strcmp(step, "watch")) {
      pa_ext_stream_restore_set_subscribe_cb(context, on_change, NULL);
      finish(pa_ext_stream_restore_subscribe(context, 1, on_done, NULL));
      puts("watching");
      for (;;) {
        while (!changes) turn();
        changes = 0;
        finish(pa_ext_stream_restore_read(context, on_entry, NULL));
      }
    } else return 2;
  }
  return 0;
}
