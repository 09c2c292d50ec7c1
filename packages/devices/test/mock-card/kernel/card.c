// The folder of a card.
#include "kernel.h"

#include <stdarg.h>
#include <sys/mman.h>
#include <sys/syscall.h>

double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec * 1e-9;
}

int real_open(const char *path, int flags, int mode) { return syscall(SYS_openat, AT_FDCWD, path, flags, mode); }
int real_close(int fd) { return syscall(SYS_close, fd); }

const char *path_in(const File *file, const char *format, ...) {
  static __thread char path[512];
  int length = snprintf(path, sizeof path, "%s/%d/", getenv("MOCK_CARDS"), file->number);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(path + length, sizeof path - length, format, arguments);
  va_end(arguments);
  return path;
}

// One write for each line keeps the lines of several processes apart. Times are in nanoseconds, whatever the locale.
void trace(const File *file, double time, const char *format, ...) {
  char line[8192];
  int length = sprintf(line, "%.0f\t%d\t", time * 1e9, getpid());
  va_list arguments;
  va_start(arguments, format);
  length += vsprintf(line + length, format, arguments);
  va_end(arguments);
  line[length++] = '\n';
  (void)!write(file->trace_fd, line, length);
}

int attach_card(File *file) {
  int fd = real_open(path_in(file, "state"), O_RDWR | O_CLOEXEC, 0);
  if (fd < 0) return -errno;
  file->card_bytes = lseek(fd, 0, SEEK_END);
  file->card = mmap(NULL, file->card_bytes, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
  real_close(fd);
  if (file->card == MAP_FAILED) abort();
  file->trace_fd = real_open(path_in(file, "trace"), O_WRONLY | O_APPEND | O_CLOEXEC, 0);
  return 0;
}

void detach_card(File *file) {
  munmap(file->card, file->card_bytes);
  real_close(file->trace_fd);
}

PcmDevice *find_pcm(Card *card, int device, int stream) {
  for (PcmDevice *pcm = card->pcms; pcm < card->pcms + card->pcm_count; pcm++)
    if (pcm->device == device && pcm->stream == stream) return pcm;
  return NULL;
}

int describe_pcm(const File *file, struct snd_pcm_info *info) {
  const PcmDevice *pcm = find_pcm(file->card, info->device, info->stream);
  if (!pcm) return -ENOENT;
  if (info->subdevice >= (unsigned)pcm->subdevices) return -ENXIO;
  memcpy(info->id, pcm->id, sizeof pcm->id);
  memcpy(info->name, pcm->name, sizeof pcm->name);
  sprintf((char *)info->subname, "subdevice #%u", info->subdevice);
  info->card = file->number;
  info->dev_class = pcm->class;
  info->subdevices_count = info->subdevices_avail = pcm->subdevices;
  return 0;
}
