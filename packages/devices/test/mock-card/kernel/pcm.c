// A PCM's device file.
#include "kernel.h"

#include <math.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/timerfd.h>

#define SINGLE(name) params->intervals[SNDRV_PCM_HW_PARAM_##name - SNDRV_PCM_HW_PARAM_FIRST_INTERVAL].min
#define IS(name) (s->state == SNDRV_PCM_STATE_##name)

int open_pcm(File *file, int device, int direction, int flags) {
  PcmDevice *pcm = find_pcm(file->card, device, direction);
  if (!pcm || pcm->open_error) return pcm ? -pcm->open_error : -ENOENT;
  if (flags & O_APPEND) {
    if (!(file->stream = open_stream_like(file, pcm))) return -EBADFD;
    file->stream->users++;
    return timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | (flags & O_NONBLOCK));
  }
  for (int subdevice = 0; subdevice < pcm->subdevices; subdevice++) {
    int held = real_open(path_in(file, "held-%d-%d-%d", device, direction, subdevice), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (flock(held, LOCK_EX | LOCK_NB) < 0) {
      real_close(held);
      continue;
    }
    Stream *s = file->stream = malloc(sizeof *s);
    *s = (Stream){.pcm = pcm, .subdevice = subdevice, .held_fd = held, .users = 1};
    s->played_fd = real_open(path_in(file, "played-%d", device), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600);
    trace_stream(file, now(), "open");
    return timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | (flags & O_NONBLOCK));
  }
  return -EBUSY;
}

static int free_buffer(File *file) {
  Stream *s = file->stream;
  if (s->buffer) munmap(s->buffer, s->size * s->frame_bytes);
  s->buffer = NULL;
  s->state = SNDRV_PCM_STATE_OPEN;
  reset_channel_map(file, s->pcm, 0);
  return 0;
}

void close_pcm(File *file) {
  double time = now();
  advance(file, time);
  trace_stream(file, time, "close");
  free_buffer(file);
  real_close(file->stream->held_fd);
  real_close(file->stream->played_fd);
  free(file->stream);
}

// alsa-lib has narrowed each parameter to one value.
static int configure(File *file, struct snd_pcm_hw_params *params) {
  Stream *s = file->stream;
  if (!IS(OPEN) && !IS(SETUP) && !IS(PREPARED)) return -EBADFD;
  if (refine(s->pcm, params) < 0) return -EINVAL;
  free_buffer(file);
  const uint32_t *formats = params->masks[SNDRV_PCM_HW_PARAM_FORMAT].bits;
  s->format = __builtin_ctzll(formats[0] | (uint64_t)formats[1] << 32);
  s->channels = SINGLE(CHANNELS);
  s->rate = SINGLE(RATE);
  s->period = SINGLE(PERIOD_SIZE);
  s->size = SINGLE(BUFFER_SIZE);
  s->frame_bytes = s->channels * bits_of(s->format) / 8;
  s->buffer = mmap(NULL, s->size * s->frame_bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  s->software = (struct snd_pcm_sw_params){.avail_min = s->period, .start_threshold = 1, .stop_threshold = s->size};
  s->state = SNDRV_PCM_STATE_SETUP;
  reset_channel_map(file, s->pcm, s->channels);
  return 0;
}

static int prepare(File *file) {
  Stream *s = file->stream;
  if (IS(OPEN) || IS(RUNNING) || IS(DRAINING)) return IS(OPEN) ? -EBADFD : -EBUSY;
  if (s->pcm->prepare_error) return -s->pcm->prepare_error;
  s->hardware = s->application = 0;
  s->slept_at = file->card->slept_at;
  s->state = SNDRV_PCM_STATE_PREPARED;
  trace(file, now(), "prepare\t%d\t%d\t%d\t%u\t%u\t%ld\t%ld", s->pcm->device, s->pcm->stream, s->format, s->rate,
        s->channels, s->period, s->size);
  return 0;
}

static int trouble_of(const Stream *s) {
  return IS(XRUN) ? -EPIPE : IS(SUSPENDED) ? -ESTRPIPE : IS(OPEN) || IS(SETUP) ? -EBADFD : 0;
}

static int start(File *file) {
  Stream *s = file->stream;
  if (!IS(PREPARED)) return -EBADFD;
  if (!s->pcm->stream && !s->application && s->software.stop_threshold < s->software.boundary) return -EPIPE;
  s->state = SNDRV_PCM_STATE_RUNNING;
  trace_stream(file, s->started = now(), "start");
  advance(file, s->started);
  return 0;
}

// Returns false where the caller must not wait.
static bool wait_a_while(File *file) {
  if (fcntl(file->fd, F_GETFL) & O_NONBLOCK || file->card->is_gone) return false;
  pause_briefly();
  advance(file, now());
  return true;
}

static int drain(File *file) {
  Stream *s = file->stream;
  if (IS(OPEN) || IS(SUSPENDED)) return trouble_of(s);
  if (IS(PREPARED) && !s->pcm->stream && s->application) start(file);
  if (!IS(DRAINING)) s->state = IS(RUNNING) && !s->pcm->stream ? SNDRV_PCM_STATE_DRAINING : SNDRV_PCM_STATE_SETUP;
  while (IS(DRAINING))
    if (!wait_a_while(file)) return -EAGAIN;
  return 0;
}

static int transfer(File *file, struct snd_xferi *request) {
  Stream *s = file->stream;
  long wanted = request->frames, done = 0;
  if (s->pcm->stream && IS(PREPARED) && request->frames >= s->software.start_threshold) start(file);
  while (done < wanted && !trouble_of(s)) {
    long frames = fmin(fmin(wanted - done, available(s)), s->size - s->application % s->size);
    if (frames == 0 && !wait_a_while(file)) break;
    uint8_t *ours = s->buffer + s->application % s->size * s->frame_bytes;
    uint8_t *theirs = (uint8_t *)request->buf + done * s->frame_bytes;
    memcpy(s->pcm->stream ? theirs : ours, s->pcm->stream ? ours : theirs, frames * s->frame_bytes);
    s->application += frames;
    done += frames;
    if (IS(PREPARED) && !s->pcm->stream && (unsigned long)s->application >= s->software.start_threshold) start(file);
  }
  request->result = done;
  return done || !wanted ? 0 : trouble_of(s) ?: -EAGAIN;
}

static long delay_of(const Stream *s) { return s->pcm->stream ? available(s) : s->size - available(s); }
static struct timespec timespec_of(double time) { return (struct timespec){time, (time - floor(time)) * 1e9}; }

static int exchange_positions(Stream *s, struct snd_pcm_sync_ptr *both, double time) {
  if (both->flags & SNDRV_PCM_SYNC_PTR_HWSYNC && trouble_of(s)) return trouble_of(s);
  if (!(both->flags & SNDRV_PCM_SYNC_PTR_APPL)) s->application = both->c.control.appl_ptr;
  if (!(both->flags & SNDRV_PCM_SYNC_PTR_AVAIL_MIN)) s->software.avail_min = both->c.control.avail_min;
  both->c.control.appl_ptr = s->application;
  both->c.control.avail_min = s->software.avail_min;
  both->s.status.state = s->state;
  both->s.status.hw_ptr = s->hardware;
  both->s.status.tstamp = timespec_of(time);
  return 0;
}

static int move_application(Stream *s, snd_pcm_uframes_t *frames, int sign) {
  if (trouble_of(s)) return trouble_of(s);
  *frames = fmax(0, fmin(*frames, sign > 0 ? available(s) : fmin(s->size - available(s), s->application)));
  s->application += sign * (long)*frames;
  return 0;
}

short pcm_events(File *file) {
  Stream *s = file->stream;
  advance(file, now());
  short ready = s->pcm->stream ? POLLIN : POLLOUT;
  if (trouble_of(s) || file->card->is_gone) return ready | POLLERR;
  return !IS(DRAINING) && available(s) >= (long)s->software.avail_min ? ready : 0;
}

int pcm_ioctl(File *file, unsigned long request, void *data) {
  Stream *s = file->stream;
  double time = now();
  advance(file, time);
  switch (request) {
    case SNDRV_PCM_IOCTL_PVERSION: *(int *)data = SNDRV_PCM_VERSION; return 0;
    case SNDRV_PCM_IOCTL_USER_PVERSION:
    case SNDRV_PCM_IOCTL_TSTAMP:
    case SNDRV_PCM_IOCTL_TTSTAMP: return 0;
    case SNDRV_PCM_IOCTL_INFO:
      *(struct snd_pcm_info *)data = (struct snd_pcm_info){s->pcm->device, s->subdevice, s->pcm->stream};
      return describe_pcm(file, data);
    case SNDRV_PCM_IOCTL_HW_REFINE: return refine(s->pcm, data);
    case SNDRV_PCM_IOCTL_HW_PARAMS: return configure(file, data);
    case SNDRV_PCM_IOCTL_HW_FREE: return IS(SETUP) || IS(PREPARED) ? free_buffer(file) : -EBADFD;
    case SNDRV_PCM_IOCTL_SW_PARAMS: s->software = *(struct snd_pcm_sw_params *)data; return 0;
    case SNDRV_PCM_IOCTL_CHANNEL_INFO: {
      struct snd_pcm_channel_info *info = data;
      *info = (struct snd_pcm_channel_info){info->channel, 0, info->channel * bits_of(s->format), s->frame_bytes * 8};
      return 0;
    }
    case SNDRV_PCM_IOCTL_STATUS:
    case SNDRV_PCM_IOCTL_STATUS_EXT:
      *(struct snd_pcm_status *)data = (struct snd_pcm_status){
          .state = s->state, .trigger_tstamp = timespec_of(s->started), .tstamp = timespec_of(time),
          .appl_ptr = s->application, .hw_ptr = s->hardware, .delay = IS(RUNNING) ? delay_of(s) : 0, .avail = available(s)};
      return 0;
    case SNDRV_PCM_IOCTL_DELAY: *(snd_pcm_sframes_t *)data = delay_of(s); return trouble_of(s);
    case SNDRV_PCM_IOCTL_HWSYNC: return trouble_of(s);
    case SNDRV_PCM_IOCTL_SYNC_PTR: return exchange_positions(s, data, time);
    case SNDRV_PCM_IOCTL_PREPARE: return prepare(file);
    case SNDRV_PCM_IOCTL_RESET: s->application = s->hardware; return trouble_of(s);
    case SNDRV_PCM_IOCTL_START: return start(file);
    case SNDRV_PCM_IOCTL_DROP:
      if (!IS(OPEN) && !IS(SETUP)) stop(file, SNDRV_PCM_STATE_SETUP, time, "drop");
      return IS(OPEN) ? -EBADFD : 0;
    case SNDRV_PCM_IOCTL_DRAIN: return drain(file);
    case SNDRV_PCM_IOCTL_REWIND: return move_application(s, data, -1);
    case SNDRV_PCM_IOCTL_FORWARD: return move_application(s, data, 1);
    case SNDRV_PCM_IOCTL_WRITEI_FRAMES:
    case SNDRV_PCM_IOCTL_READI_FRAMES: return transfer(file, data);
    // To pause, resume and link, which a driver need not offer.
    default: return -ENOSYS;
  }
}
