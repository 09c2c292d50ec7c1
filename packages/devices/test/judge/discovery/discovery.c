// Stands in for udev in WirePlumber: a SPA device that announces the cards which a test names.
// The FIFO $MOCK_DISCOVERY gets one line for each change: a card's number, and then, unless the card has gone, the
// keys and values of its properties. Tabs lie between them.
#include <fcntl.h>
#include <spa/monitor/device.h>
#include <spa/monitor/utils.h>
#include <spa/support/loop.h>
#include <spa/support/plugin.h>
#include <stdlib.h>
#include <unistd.h>

enum { MAX_PROPERTIES = 32 };

static struct spa_hook_list listeners;
static struct spa_source source;

static void announce(char *line) {
  struct spa_dict_item items[MAX_PROPERTIES];
  struct spa_dict props = SPA_DICT_INIT(items, 0);
  int number = atoi(strsep(&line, "\t"));
  for (; line && props.n_items < MAX_PROPERTIES; props.n_items++) {
    items[props.n_items].key = strsep(&line, "\t");
    items[props.n_items].value = strsep(&line, "\t");
  }
  struct spa_device_object_info info = {
      .version = SPA_VERSION_DEVICE_OBJECT_INFO,
      .type = SPA_TYPE_INTERFACE_Device,
      .factory_name = "api.alsa.acp.device",
      .change_mask = SPA_DEVICE_OBJECT_CHANGE_MASK_PROPS,
      .props = &props,
  };
  spa_device_emit_object_info(&listeners, number, props.n_items ? &info : NULL);
}

static void read_lines(struct spa_source *from) {
  char text[4096] = "", *rest = text;
  if (read(from->fd, text, sizeof text - 1) < 0) return;
  for (char *line; (line = strsep(&rest, "\n")) && *line;) announce(line);
}

static int add_listener(void *object, struct spa_hook *hook, const struct spa_device_events *events, void *data) {
  spa_hook_list_append(&listeners, hook, events, data);
  return 0;
}

static int get_interface(struct spa_handle *handle, const char *type, void **found) {
  static const struct spa_device_methods methods = {SPA_VERSION_DEVICE_METHODS, .add_listener = add_listener};
  static struct spa_device device = {{SPA_TYPE_INTERFACE_Device, SPA_VERSION_DEVICE, {&methods}}};
  *found = &device;
  return 0;
}

static int clear(struct spa_handle *handle) {
  spa_loop_remove_source(source.loop, &source);
  return close(source.fd);
}

static size_t get_size(const struct spa_handle_factory *factory, const struct spa_dict *params) {
  return sizeof(struct spa_handle);
}

static int init(const struct spa_handle_factory *factory, struct spa_handle *handle, const struct spa_dict *info,
                const struct spa_support *support, uint32_t count) {
  *handle = (struct spa_handle){SPA_VERSION_HANDLE, get_interface, clear};
  spa_hook_list_init(&listeners);
  int fd = open(getenv("MOCK_DISCOVERY"), O_RDWR | O_NONBLOCK | O_CLOEXEC);
  source = (struct spa_source){.func = read_lines, .fd = fd, .mask = SPA_IO_IN};
  return spa_loop_add_source(spa_support_find(support, count, SPA_TYPE_INTERFACE_Loop), &source);
}

SPA_EXPORT int spa_handle_factory_enum(const struct spa_handle_factory **found, uint32_t *index) {
  static const struct spa_handle_factory factory = {SPA_VERSION_HANDLE_FACTORY, "api.alsa.enum.udev", NULL, get_size, init};
  *found = &factory;
  return (*index)++ == 0;
}
