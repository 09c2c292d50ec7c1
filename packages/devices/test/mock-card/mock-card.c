// A made-up sound card 0 under the real alsa-lib and its real card configs, with no kernel driver.
//
// As a preloaded library it answers the ioctls of /dev/snd/controlC0. As a plugin of alsa-lib it stands in for every
// PCM of the type `hw`, paced by the monotonic clock. The folder $MOCK_CARD holds:
//
//   card      the description; see read_description
//   values    the mixer, which all processes share: MAX_VALUES int32 for each element
//   events/   a FIFO for each open control, which is also its descriptor
//   played-N  the samples that PCM device N was given
//   busy      while this exists, no PCM opens
//   broken    while this exists, no element can be read or written
#include <alsa/asoundlib.h>
#include <alsa/pcm_external.h>
#include <dirent.h>
#include <dlfcn.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/timerfd.h>

enum { MAX_ELEMENTS = 128, MAX_VALUES = 8, MAX_PCMS = 16, MAX_FDS = 4096, RATE = 48000 };

// The kernel's control interface. Its header clashes with alsa-lib's.
enum {
  CTL_VERSION = 0x00,
  CTL_CARD_INFO = 0x01,
  CTL_LIST = 0x10,
  CTL_INFO = 0x11,
  CTL_READ = 0x12,
  CTL_WRITE = 0x13,
  CTL_SUBSCRIBE = 0x16,
  CTL_READ_SCALE = 0x1a,
  CTL_NEXT_PCM = 0x30,
  CTL_PCM_INFO = 0x31,
  CTL_PREFER_SUBDEVICE = 0x32,
};
enum { PROTOCOL = 0x20008, ACCESS_READ = 1, ACCESS_WRITE = 2, ACCESS_SCALE = 0x10 };

typedef struct {
  unsigned number;
  int interface;
  unsigned device, subdevice;
  char name[44];
  unsigned index;
} ElementId;

typedef struct {
  int card, padding;
  char id[16], driver[16], name[32], long_name[80], reserved[16], mixer[80], components[128];
} CardInfo;

typedef struct {
  unsigned offset, space, used, count;
  ElementId *ids;
} ElementList;

typedef struct {
  ElementId id;
  int type;
  unsigned access, count;
  int owner;
  long min, max, step;
} ElementInfo;

typedef struct {
  ElementId id;
  unsigned indirect;
  long values[128];
} ElementValue;

typedef struct {
  unsigned number, space, type, length;
  int min, step;
} ElementScale;

typedef struct {
  unsigned device, subdevice;
  int stream, card;
  char id[64], name[80], subdevice_name[32];
  int class, subclass;
  unsigned subdevices, free_subdevices;
} PcmInfo;

typedef struct {
  int type;
  unsigned mask;
  ElementId id;
} Event;

// The card.

typedef struct {
  ElementId id;
  int type, count, max;
  // In hundredths of a dB. An element without a step has no scale.
  int quietest, step;
} Element;

typedef struct {
  int device, stream, channels;
  char name[80];
} PcmDevice;

static CardInfo card;
static Element elements[MAX_ELEMENTS];
static PcmDevice pcms[MAX_PCMS];
static int element_count, pcm_count;
static int32_t (*values)[MAX_VALUES];
static bool is_control[MAX_FDS];

// Valid until this thread's next call.
__attribute__((format(printf, 1, 2))) static const char *in_folder(const char *format, ...) {
  static __thread char path[PATH_MAX];
  int length = snprintf(path, sizeof path, "%s/", getenv("MOCK_CARD"));
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(path + length, sizeof path - length, format, arguments);
  va_end(arguments);
  return path;
}

static int real_open(const char *path, int flags, int mode) {
  return syscall(SYS_openat, AT_FDCWD, path, flags, mode);
}

static int fail(int code) {
  errno = code;
  return -1;
}

static void add_element(Element element, int interface, int type) {
  element.id.number = element_count + 1;
  element.id.interface = interface;
  element.type = type;
  if (element_count < MAX_ELEMENTS) elements[element_count++] = element;
}

static void read_description(const char *line) {
  Element e = {.count = 1, .max = 1};
  PcmDevice p;
  if (sscanf(line, "card %15s %15s %31[^\n]", card.id, card.driver, card.name) == 3)
    strcpy(card.long_name, card.name);
  else if (sscanf(line, "pcm %d %d %d %79[^\n]", &p.device, &p.stream, &p.channels, p.name) == 4 &&
           pcm_count < MAX_PCMS)
    pcms[pcm_count++] = p;
  else if (sscanf(line, "volume %d %d %d %d %43[^\n]", &e.count, &e.max, &e.quietest, &e.step, e.id.name) == 5)
    add_element(e, SND_CTL_ELEM_IFACE_MIXER, SND_CTL_ELEM_TYPE_INTEGER);
  else if (sscanf(line, "switch %d %43[^\n]", &e.count, e.id.name) == 2)
    add_element(e, SND_CTL_ELEM_IFACE_MIXER, SND_CTL_ELEM_TYPE_BOOLEAN);
  else if (sscanf(line, "jack %43[^\n]", e.id.name) == 1)
    add_element(e, SND_CTL_ELEM_IFACE_CARD, SND_CTL_ELEM_TYPE_BOOLEAN);
  else {
    fprintf(stderr, "mock card: cannot read the line %s", line);
    abort();
  }
}

static void load_card(void) {
  if (values) return;
  FILE *file = fopen(in_folder("card"), "re");
  for (char line[256]; fgets(line, sizeof line, file);) read_description(line);
  fclose(file);
  int fd = real_open(in_folder("values"), O_RDWR | O_CREAT, 0600);
  size_t size = MAX_ELEMENTS * sizeof *values;
  if (ftruncate(fd, size) < 0) abort();
  values = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
  close(fd);
}

// Completes an id that has either a number or a name.
static Element *find_element(ElementId *id) {
  for (Element *e = elements; e < elements + element_count; e++) {
    bool has_name = id->interface == e->id.interface && id->index == 0 && !strcmp(id->name, e->id.name);
    if (id->number ? id->number == e->id.number : has_name) {
      *id = e->id;
      return e;
    }
  }
  return NULL;
}

static PcmDevice *find_pcm(int device, int stream) {
  for (PcmDevice *p = pcms; p < pcms + pcm_count; p++)
    if (p->device == device && p->stream == stream) return p;
  return NULL;
}

// The control device.

static void announce(const Element *element) {
  Event event = {SND_CTL_EVENT_ELEM, SND_CTL_EVENT_MASK_VALUE, element->id};
  DIR *folder = opendir(in_folder("events"));
  for (struct dirent *entry; (entry = readdir(folder));) {
    int fd = real_open(in_folder("events/%s", entry->d_name), O_WRONLY | O_NONBLOCK, 0);
    if (fd < 0) continue;
    // A control that is never read fills up, and needs no more.
    (void)!write(fd, &event, sizeof event);
    close(fd);
  }
  closedir(folder);
}

static int list_elements(ElementList *list) {
  list->count = element_count;
  for (list->used = 0; list->used < list->space && list->offset + list->used < list->count; list->used++)
    list->ids[list->used] = elements[list->offset + list->used].id;
  return 0;
}

static int describe_element(ElementInfo *info) {
  const Element *e = find_element(&info->id);
  if (!e) return fail(ENOENT);
  // A jack can be written too, which is how a test plugs something in.
  unsigned access = ACCESS_READ | ACCESS_WRITE | (e->step ? ACCESS_SCALE : 0);
  *info = (ElementInfo){.id = e->id, .type = e->type, .access = access, .count = e->count, .max = e->max};
  return 0;
}

static int move_values(ElementValue *value, bool writes) {
  const Element *e = find_element(&value->id);
  if (!e) return fail(ENOENT);
  if (access(in_folder("broken"), F_OK) == 0) return fail(EIO);
  int32_t *held = values[e - elements];
  bool changed = false;
  for (int channel = 0; channel < e->count; channel++) {
    if (!writes) value->values[channel] = held[channel];
    changed |= held[channel] != value->values[channel];
    held[channel] = value->values[channel];
  }
  if (changed) announce(e);
  return 0;
}

static int read_scale(ElementScale *scale) {
  const Element *e = find_element(&(ElementId){.number = scale->number});
  if (!e) return fail(ENOENT);
  *scale = (ElementScale){scale->number, scale->space, SND_CTL_TLVT_DB_SCALE, 8, e->quietest, e->step};
  return 0;
}

static int next_pcm(int *device) {
  int next = -1;
  for (PcmDevice *p = pcms; p < pcms + pcm_count; p++)
    if (p->device > *device && (next < 0 || p->device < next)) next = p->device;
  *device = next;
  return 0;
}

static int describe_pcm(PcmInfo *info) {
  const PcmDevice *p = find_pcm(info->device, info->stream);
  if (!p) return fail(ENOENT);
  strcpy(info->name, p->name);
  info->card = 0;
  info->subdevices = info->free_subdevices = 1;
  return 0;
}

int ioctl(int fd, unsigned long request, ...) {
  va_list arguments;
  va_start(arguments, request);
  void *data = va_arg(arguments, void *);
  va_end(arguments);
  if (fd < 0 || fd >= MAX_FDS || !is_control[fd] || _IOC_TYPE(request) != 'U')
    return syscall(SYS_ioctl, fd, request, data);
  switch (_IOC_NR(request)) {
    case CTL_VERSION: *(int *)data = PROTOCOL; return 0;
    case CTL_CARD_INFO: *(CardInfo *)data = card; return 0;
    case CTL_LIST: return list_elements(data);
    case CTL_INFO: return describe_element(data);
    case CTL_READ: return move_values(data, false);
    case CTL_WRITE: return move_values(data, true);
    case CTL_READ_SCALE: return read_scale(data);
    case CTL_NEXT_PCM: return next_pcm(data);
    case CTL_PCM_INFO: return describe_pcm(data);
    case CTL_SUBSCRIBE:
    case CTL_PREFER_SUBDEVICE: return 0;
    default: return fail(ENOTTY);
  }
}

static int open_any(const char *path, int flags, int mode) {
  if (strcmp(path, "/dev/snd/controlC0")) return real_open(path, flags, mode);
  static int serial;
  load_card();
  const char *fifo = in_folder("events/%d-%d", getpid(), serial++);
  mkfifo(fifo, 0600);
  int fd = real_open(fifo, O_RDWR | O_NONBLOCK | O_CLOEXEC, 0);
  if (fd >= 0 && fd < MAX_FDS) is_control[fd] = true;
  return fd;
}

// libc's headers declare these with other types, so they get their names from the assembler.
#define REPLACE_OPEN(symbol)                                                \
  int mock_##symbol(const char *path, int flags, int mode) __asm__(#symbol); \
  int mock_##symbol(const char *path, int flags, int mode) { return open_any(path, flags, mode); }
REPLACE_OPEN(open)
REPLACE_OPEN(open64)
REPLACE_OPEN(__open_2)
REPLACE_OPEN(__open64_2)

int close(int fd) {
  if (fd >= 0 && fd < MAX_FDS) is_control[fd] = false;
  return syscall(SYS_close, fd);
}

// The PCMs.

typedef struct {
  snd_pcm_ioplug_t io;
  // Where playback goes.
  int played;
  // In seconds, or 0 while it is stopped.
  double started;
  // The frames that the program has written or read.
  long moved;
} Pcm;

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec * 1e-9;
}

static int start_pcm(snd_pcm_ioplug_t *io) {
  ((Pcm *)io)->started = now();
  return 0;
}

static int stop_pcm(snd_pcm_ioplug_t *io) {
  ((Pcm *)io)->started = 0;
  return 0;
}

static int prepare_pcm(snd_pcm_ioplug_t *io) {
  ((Pcm *)io)->moved = 0;
  return stop_pcm(io);
}

static snd_pcm_sframes_t position_of(snd_pcm_ioplug_t *io) {
  const Pcm *pcm = (Pcm *)io;
  long position = pcm->started ? (now() - pcm->started) * RATE : 0;
  long limit = pcm->moved + (io->stream == SND_PCM_STREAM_CAPTURE ? (long)io->buffer_size : 0);
  return position > limit ? -EPIPE : position;
}

static snd_pcm_sframes_t transfer(snd_pcm_ioplug_t *io, const snd_pcm_channel_area_t *areas,
                                  snd_pcm_uframes_t offset, snd_pcm_uframes_t frames) {
  Pcm *pcm = (Pcm *)io;
  if (io->stream == SND_PCM_STREAM_CAPTURE) {
    snd_pcm_areas_silence(areas, offset, io->channels, frames, io->format);
    pcm->moved = io->appl_ptr + frames;
    return frames;
  }
  size_t frame_bytes = areas->step / 8;
  if (write(pcm->played, (char *)areas->addr + offset * frame_bytes, frames * frame_bytes) < 0) return -errno;
  pcm->moved += frames;
  return frames;
}

static int close_pcm(snd_pcm_ioplug_t *io) {
  close(io->poll_fd);
  close(((Pcm *)io)->played);
  free(io);
  return 0;
}

static const snd_pcm_ioplug_callback_t PCM_CALLS = {
    .start = start_pcm,
    .stop = stop_pcm,
    .prepare = prepare_pcm,
    .pointer = position_of,
    .transfer = transfer,
    .close = close_pcm,
};

static void constrain(snd_pcm_ioplug_t *io, int channels) {
  const unsigned access[] = {SND_PCM_ACCESS_MMAP_INTERLEAVED, SND_PCM_ACCESS_RW_INTERLEAVED};
  snd_pcm_ioplug_set_param_list(io, SND_PCM_IOPLUG_HW_ACCESS, 2, access);
  snd_pcm_ioplug_set_param_list(io, SND_PCM_IOPLUG_HW_FORMAT, 1, &(unsigned){SND_PCM_FORMAT_S16_LE});
  snd_pcm_ioplug_set_param_minmax(io, SND_PCM_IOPLUG_HW_RATE, RATE, RATE);
  snd_pcm_ioplug_set_param_minmax(io, SND_PCM_IOPLUG_HW_CHANNELS, channels, channels);
  snd_pcm_ioplug_set_param_minmax(io, SND_PCM_IOPLUG_HW_PERIOD_BYTES, 128, 1 << 19);
  snd_pcm_ioplug_set_param_minmax(io, SND_PCM_IOPLUG_HW_PERIODS, 2, 1024);
  snd_pcm_ioplug_set_param_minmax(io, SND_PCM_IOPLUG_HW_BUFFER_BYTES, 256, 1 << 21);
}

SND_PCM_PLUGIN_DEFINE_FUNC(mock) {
  load_card();
  snd_config_t *setting;
  long device = 0;
  if (snd_config_search(conf, "device", &setting) >= 0) snd_config_get_integer(setting, &device);
  const PcmDevice *found = find_pcm(device, stream);
  if (!found) return -ENOENT;
  if (access(in_folder("busy"), F_OK) == 0) return -EBUSY;

  Pcm *pcm = calloc(1, sizeof *pcm);
  pcm->played = real_open(in_folder("played-%ld", device), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600);
  pcm->io = (snd_pcm_ioplug_t){
      .version = SND_PCM_IOPLUG_VERSION,
      .name = "mock",
      .flags = SND_PCM_IOPLUG_FLAG_BOUNDARY_WA | SND_PCM_IOPLUG_FLAG_MONOTONIC,
      .poll_fd = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC),
      .poll_events = POLLIN,
      .callback = &PCM_CALLS,
  };
  int result = snd_pcm_ioplug_create(&pcm->io, name, stream, mode);
  if (result < 0) {
    close_pcm(&pcm->io);
    return result;
  }
  constrain(&pcm->io, found->channels);
  *pcmp = pcm->io.pcm;
  return 0;
}
SND_PCM_PLUGIN_SYMBOL(mock);

// A plugin belongs to no card, and PipeWire looks for the mixer there.
int snd_pcm_info(snd_pcm_t *pcm, snd_pcm_info_t *info) {
  int (*real)(snd_pcm_t *, snd_pcm_info_t *) = dlsym(RTLD_NEXT, "snd_pcm_info");
  int result = real(pcm, info);
  if (result >= 0) ((PcmInfo *)info)->card = 0;
  return result;
}

// Stands in for the hook with which card configs lock controls while a PCM is open.
int mock_hook(snd_pcm_t *pcm, snd_config_t *conf) { return 0; }
SND_DLSYM_BUILD_VERSION(mock_hook, SND_PCM_DLSYM_VERSION);
