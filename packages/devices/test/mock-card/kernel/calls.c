// The functions of libc through which alsa-lib reaches /dev/snd. All other files pass through.
#include "kernel.h"

#include <dlfcn.h>
#include <poll.h>
#include <pthread.h>
#include <stdarg.h>
#include <sys/mman.h>
#include <sys/syscall.h>

enum { MAX_FDS = 4096 };

static File *files[MAX_FDS];
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

// libc's headers declare some of these with other types or bodies, so they get their names from the assembler.
#define REPLACE(type, symbol, ...)                                                           \
  __attribute__((visibility("default"))) type mock_##symbol(__VA_ARGS__) __asm__(#symbol); \
  type mock_##symbol(__VA_ARGS__)

static File *file_of(int fd) { return fd >= 0 && fd < MAX_FDS ? files[fd] : NULL; }

static int finish(int result) {
  pthread_mutex_unlock(&lock);
  if (result < 0) errno = -result;
  return result < 0 ? -1 : result;
}

void pause_briefly(void) {
  pthread_mutex_unlock(&lock);
  usleep(2000);
  pthread_mutex_lock(&lock);
}

void advance_all_streams(double time) {
  for (int fd = 0; fd < MAX_FDS; fd++)
    if (files[fd] && files[fd]->stream) advance(files[fd], time);
}

// A child's copies of the descriptors are not the parent's open files, and closing them must change nothing.
static void forget_files(void) { memset(files, 0, sizeof files); }
__attribute__((constructor)) static void watch_forks(void) { pthread_atfork(NULL, NULL, forget_files); }

Stream *open_stream_like(const File *file, const PcmDevice *pcm) {
  for (File **each = files; each < files + MAX_FDS; each++) {
    const PcmDevice *other = *each && (*each)->stream && (*each)->number == file->number ? (*each)->stream->pcm : NULL;
    if (other && other->device == pcm->device && other->stream == pcm->stream) return (*each)->stream;
  }
  return NULL;
}

static int keep(File opened) {
  if (opened.fd >= MAX_FDS) abort();
  if (opened.fd >= 0) files[opened.fd] = memcpy(malloc(sizeof opened), &opened, sizeof opened);
  return opened.fd;
}

static int open_device(const char *name, int flags) {
  File opened = {0};
  int device;
  char direction;
  bool is_pcm = sscanf(name, "pcmC%dD%d%c", &opened.number, &device, &direction) == 3;
  if (!strcmp(name, "timer")) return keep((File){.fd = open_timer()});
  if (!is_pcm && sscanf(name, "controlC%d", &opened.number) != 1) return -ENOENT;
  int result = attach_card(&opened);
  if (result < 0) return result;
  opened.fd = is_pcm ? open_pcm(&opened, device, direction == 'c', flags) : open_control(&opened, flags);
  if (opened.fd < 0) detach_card(&opened);
  return keep(opened);
}

static int open_any(const char *path, int flags, int mode) {
  if (strncmp(path, "/dev/snd/", 9)) return real_open(path, flags, mode);
  pthread_mutex_lock(&lock);
  return finish(open_device(path + 9, flags));
}

REPLACE(int, open, const char *path, int flags, int mode) { return open_any(path, flags, mode); }
REPLACE(int, open64, const char *path, int flags, int mode) { return open_any(path, flags, mode); }
REPLACE(int, __open_2, const char *path, int flags) { return open_any(path, flags, 0); }
REPLACE(int, __open64_2, const char *path, int flags) { return open_any(path, flags, 0); }

// A stream points into its opener's mapping of the card, which goes with that file.
static void hand_on(const File *leaving) {
  Stream *s = leaving->stream;
  for (File **each = files; each < files + MAX_FDS; each++)
    if (*each && (*each)->stream == s) s->pcm = find_pcm((*each)->card, s->pcm->device, s->pcm->stream);
}

REPLACE(int, close, int fd) {
  File *file = file_of(fd);
  if (file) {
    pthread_mutex_lock(&lock);
    files[fd] = NULL;
    if (file->stream && --file->stream->users > 0) hand_on(file);
    else if (file->card) (file->stream ? close_pcm : close_control)(file);
    if (file->card) detach_card(file);
    free(file);
    pthread_mutex_unlock(&lock);
  }
  return real_close(fd);
}

REPLACE(int, ioctl, int fd, unsigned long request, ...) {
  va_list arguments;
  va_start(arguments, request);
  void *data = va_arg(arguments, void *);
  va_end(arguments);
  File *file = file_of(fd);
  if (!file) return syscall(SYS_ioctl, fd, request, data);
  if (!file->card) return timer_ioctl((uint32_t)request, data);
  pthread_mutex_lock(&lock);
  if (file->card->is_gone) return finish(-ENODEV);
  return finish((file->stream ? pcm_ioctl : control_ioctl)(file, (uint32_t)request, data));
}

REPLACE(ssize_t, read, int fd, void *to, size_t bytes) {
  static ssize_t (*real)(int, void *, size_t);
  if (!real) real = dlsym(RTLD_NEXT, "read");
  const File *file = file_of(fd);
  if (!file || !file->card || !file->card->is_gone) return real(fd, to, bytes);
  errno = ENODEV;
  return -1;
}

// Only the samples can be mapped. alsa-lib then asks for the positions by ioctl, as it does on ARM.
REPLACE(void *, mmap, void *address, size_t bytes, int protection, int flags, int fd, off_t offset) {
  const File *file = file_of(fd);
  if (!file) return (void *)syscall(SYS_mmap, address, bytes, protection, flags, fd, offset);
  // An old size of 0 makes a second mapping of the same pages.
  if (file->stream && file->stream->buffer && offset == 0) return mremap(file->stream->buffer, 0, bytes, MREMAP_MAYMOVE);
  errno = ENXIO;
  return MAP_FAILED;
}

static int poll_any(struct pollfd *fds, nfds_t count, int timeout) {
  static int (*real)(struct pollfd *, nfds_t, int);
  if (!real) real = dlsym(RTLD_NEXT, "poll");
  bool has_pcm = false;
  for (nfds_t at = 0; at < count; at++) has_pcm |= file_of(fds[at].fd) && files[fds[at].fd]->stream;
  if (!has_pcm) return real(fds, count, timeout);
  for (double end = now() + timeout / 1e3;; usleep(2000)) {
    if (real(fds, count, 0) < 0) return -1;
    int ready = 0;
    pthread_mutex_lock(&lock);
    for (struct pollfd *each = fds; each < fds + count; each++) {
      File *file = file_of(each->fd);
      if (file && file->stream) each->revents = pcm_events(file) & (each->events | POLLERR);
      ready += each->revents != 0;
    }
    pthread_mutex_unlock(&lock);
    if (ready || (timeout >= 0 && now() >= end)) return ready;
  }
}

REPLACE(int, poll, struct pollfd *fds, nfds_t count, int timeout) { return poll_any(fds, count, timeout); }
REPLACE(int, __poll_chk, struct pollfd *fds, nfds_t count, int timeout) { return poll_any(fds, count, timeout); }
