// A card's control device, and its events.
#include "kernel.h"

#include <dirent.h>
#include <sys/stat.h>

// The kernel merges the events of an element, and so never loses one. This holds 3,640.
enum { FIFO_BYTES = 1 << 18 };

int open_control(File *file, int flags) {
  static int serial;
  if (file->card->open_error) return -file->card->open_error;
  sprintf(file->fifo, "%d-%d", getpid(), serial++);
  const char *path = path_in(file, "%s", file->fifo);
  mkfifo(path, 0600);
  int fd = real_open(path, O_RDWR | O_CLOEXEC | (flags & O_NONBLOCK), 0);
  return fd < 0 ? -errno : fd;
}

static int subscribe(File *file, int *wish) {
  if (*wish < 0) *wish = file->is_subscribed;
  if (!*wish == !file->is_subscribed) return 0;
  char idle[512], listening[512];
  strcpy(idle, path_in(file, "%s", file->fifo));
  strcpy(listening, path_in(file, "events/%s", file->fifo));
  file->is_subscribed = *wish;
  fcntl(file->fd, F_SETPIPE_SZ, FIFO_BYTES);
  return (*wish ? rename(idle, listening) : rename(listening, idle)) < 0 ? -errno : 0;
}

void close_control(File *file) {
  unlock_elements(file);
  unlink(path_in(file, file->is_subscribed ? "events/%s" : "%s", file->fifo));
}

void announce(const File *file, const Element *element, unsigned mask) {
  struct snd_ctl_event event = {.type = SNDRV_CTL_EVENT_ELEM, .data.elem = {mask, element->id}};
  DIR *folder = opendir(path_in(file, "events"));
  if (!folder) return;
  for (struct dirent *entry; (entry = readdir(folder));) {
    if (entry->d_name[0] == '.') continue;
    const char *path = path_in(file, "events/%s", entry->d_name);
    int fd = real_open(path, O_WRONLY | O_NONBLOCK | O_CLOEXEC, 0);
    // Its process was killed.
    if (fd < 0 && errno == ENXIO) unlink(path);
    if (fd < 0) continue;
    // A control that is never read fills up, and needs no more.
    (void)!write(fd, &event, sizeof event);
    real_close(fd);
  }
  closedir(folder);
}

static int next_pcm(const Card *card, int *device) {
  int next = -1;
  for (const PcmDevice *pcm = card->pcms; pcm < card->pcms + card->pcm_count; pcm++)
    if (pcm->device > *device && (next < 0 || pcm->device < next)) next = pcm->device;
  *device = next;
  return 0;
}

int control_ioctl(File *file, unsigned long request, void *data) {
  switch (request) {
    case SNDRV_CTL_IOCTL_PVERSION: *(int *)data = SNDRV_CTL_VERSION; return 0;
    case SNDRV_CTL_IOCTL_CARD_INFO: *(struct snd_ctl_card_info *)data = file->card->info; return 0;
    case SNDRV_CTL_IOCTL_SUBSCRIBE_EVENTS: return subscribe(file, data);
    case SNDRV_CTL_IOCTL_PCM_NEXT_DEVICE: return next_pcm(file->card, data);
    case SNDRV_CTL_IOCTL_PCM_INFO: return describe_pcm(file, data);
    case SNDRV_CTL_IOCTL_PCM_PREFER_SUBDEVICE: return 0;
    case SNDRV_CTL_IOCTL_HWDEP_NEXT_DEVICE:
    case SNDRV_CTL_IOCTL_RAWMIDI_NEXT_DEVICE: *(int *)data = -1; return 0;
    default: return element_ioctl(file, request, data);
  }
}
