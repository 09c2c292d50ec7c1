// What alsa-lib's dshare and dsnoop need, with which UCM files split a PCM among the nodes of one process.
#include "kernel.h"

#include <sys/syscall.h>
#include <sys/timerfd.h>

// It never fires, so it serves only programs that keep their own time.
int open_timer(void) { return timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK); }

int timer_ioctl(unsigned long request, void *data) {
  if (request == SNDRV_TIMER_IOCTL_PVERSION) *(int *)data = SNDRV_TIMER_VERSION;
  return 0;
}

// The keys in the files are the same for the whole machine, and each sandbox needs its own.
static key_t own_key(key_t key) {
  unsigned hash = 0;
  for (const char *each = getenv("MOCK_CARDS"); key && each && *each; each++) hash = hash * 31 + *each;
  return key ^ hash << 8;
}

__attribute__((visibility("default"))) int semget(key_t key, int count, int flags) {
  return syscall(SYS_semget, own_key(key), count, flags);
}

__attribute__((visibility("default"))) int shmget(key_t key, size_t bytes, int flags) {
  return syscall(SYS_shmget, own_key(key), bytes, flags);
}
