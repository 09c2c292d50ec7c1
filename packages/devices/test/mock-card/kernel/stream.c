// The converter of an open PCM. It follows the monotonic clock, and catches up whenever its process calls the card.
// So what is dropped, rewound or left at close is never heard, and nor is what follows a killed process's last call.
#include "kernel.h"

#include <math.h>
#include <sys/timerfd.h>

enum { BLOCK_FRAMES = 256 };

void trace_stream(const File *file, double time, const char *what) {
  trace(file, time, "%s\t%d\t%d", what, file->stream->pcm->device, file->stream->pcm->stream);
}

long available(const Stream *s) { return s->hardware - s->application + (s->pcm->stream ? 0 : s->size); }

static double time_of(const Stream *s, long frames) { return s->started + (double)frames / s->rate; }

// A frame counts at the moment when the position has passed it.
static void convert_block(const File *file, long frames) {
  Stream *s = file->stream;
  uint8_t *block = s->buffer + s->hardware % s->size * s->frame_bytes, *sample = block;
  double peaks[MAX_CHANNELS] = {0};
  for (long frame = s->hardware; frame < s->hardware + frames; frame++) {
    for (unsigned channel = 0; channel < s->channels; channel++, sample += s->frame_bytes / s->channels) {
      if (s->pcm->stream) {
        double turns = (double)(frame * s->pcm->tone_frequency * (channel + 1) % s->rate) / s->rate;
        write_sample(s->format, sample, s->pcm->tone_peak * 1e-6 * sin(2 * M_PI * turns));
      }
      peaks[channel] = fmax(peaks[channel], fabs(read_sample(s->format, sample)));
    }
  }
  if (!s->pcm->stream) (void)!write(s->played_fd, block, frames * s->frame_bytes);
  char text[MAX_CHANNELS * 24];
  for (unsigned channel = 0, end = 0; channel < s->channels; channel++)
    end += sprintf(text + end, channel ? " %.0f" : "%.0f", fmin(peaks[channel], 1e6) * 0x1p31);
  trace(file, time_of(s, s->hardware + 1), "block\t%d\t%d\t%.0f\t%s", s->pcm->device, s->pcm->stream,
        time_of(s, s->hardware + frames) * 1e9, text);
  s->hardware += frames;
}

// The descriptor is a timer, which stands for the interrupt at the end of a period. Zero stops it.
static void wake_at(const File *file, double time) {
  struct itimerspec alarm = {.it_value = {time, (time - floor(time)) * 1e9}};
  timerfd_settime(file->fd, TFD_TIMER_ABSTIME, &alarm, NULL);
}

void stop(File *file, snd_pcm_state_t state, double time, const char *why) {
  file->stream->state = state;
  trace_stream(file, time, why);
  wake_at(file, state == SNDRV_PCM_STATE_SETUP ? 0 : time);
}

void advance(File *file, double time) {
  Stream *s = file->stream;
  if (file->card->is_gone) return;
  bool drains = s->state == SNDRV_PCM_STATE_DRAINING, runs = drains || s->state == SNDRV_PCM_STATE_RUNNING;
  bool has_slept = file->card->slept_at != s->slept_at;
  if (has_slept) time = file->card->slept_at;
  if (runs) {
    long threshold = drains ? s->size : (long)fmin(s->software.stop_threshold, 1e15);
    long last = s->hardware + threshold - available(s), due = fmin((time - s->started) * s->rate, last);
    while (s->hardware < due)
      convert_block(file, fmin(fmin(due - s->hardware, BLOCK_FRAMES), s->size - s->hardware % s->size));
    if (due < last) wake_at(file, time_of(s, (due / s->period + 1) * s->period + 1));
    else stop(file, drains ? SNDRV_PCM_STATE_SETUP : SNDRV_PCM_STATE_XRUN, time_of(s, last), drains ? "drain" : "xrun");
  }
  bool is_set_up = s->state != SNDRV_PCM_STATE_OPEN && s->state != SNDRV_PCM_STATE_SETUP;
  if (has_slept && is_set_up && s->state != SNDRV_PCM_STATE_SUSPENDED) stop(file, SNDRV_PCM_STATE_SUSPENDED, time, "suspend");
}
