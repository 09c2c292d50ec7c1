// Narrows the hardware parameters that a program would accept to those that a PCM can have together.
#include "kernel.h"

#include <math.h>

typedef struct snd_interval Interval;
typedef struct snd_pcm_hw_params Params;

#define INTERVAL(name) (&params->intervals[SNDRV_PCM_HW_PARAM_##name - SNDRV_PCM_HW_PARAM_FIRST_INTERVAL])
#define MASK(name) (params->masks[SNDRV_PCM_HW_PARAM_##name - SNDRV_PCM_HW_PARAM_FIRST_MASK].bits)

// An open end lies this far inside. No time in microseconds is nearer to a whole number without being one.
static const long double NEARLY = 1e-7;

static long double low(const Interval *i) { return i->min + i->openmin * NEARLY; }
static long double high(const Interval *i) { return i->max - i->openmax * NEARLY; }
static bool is_empty(const Interval *i) { return i->empty || low(i) > high(i); }

static void narrow(Interval *i, long double from, long double to) {
  from = fmaxl(from, low(i));
  to = fminl(to, high(i));
  if (i->integer) from = ceill(from), to = floorl(to);
  if (from > UINT_MAX || to < 0) {
    i->empty = true;
    return;
  }
  i->min = floorl(from);
  i->max = ceill(to);
  i->openmin = from > i->min;
  i->openmax = to < i->max;
}

static void narrow_to_list(Interval *i, const uint32_t *list, int length) {
  long double from = INFINITY, to = -1;
  for (const uint32_t *value = list; value < list + length && *value; value++)
    if (*value >= low(i) && *value <= high(i)) from = fminl(from, *value), to = *value;
  narrow(i, from, to);
}

// a * b = c * factor. All are above zero.
static void relate(Interval *a, Interval *b, Interval *c, long double factor) {
  narrow(c, low(a) * low(b) / factor, high(a) * high(b) / factor);
  narrow(a, low(c) * factor / high(b), high(c) * factor / low(b));
  narrow(b, low(c) * factor / high(a), high(c) * factor / low(a));
}

static void narrow_formats(const PcmDevice *pcm, uint32_t *mask, Interval *bits) {
  long double from = INFINITY, to = -1;
  for (int format = 0; format < SNDRV_MASK_MAX; format++) {
    uint32_t bit = 1u << format % 32;
    int width = format < 64 && mask[format / 32] & pcm->formats[format / 32] & bit ? bits_of(format) : 0;
    if (width < low(bits) || width > high(bits)) mask[format / 32] &= ~bit;
    else from = fminl(from, width), to = fmaxl(to, width);
  }
  narrow(bits, from, to);
}

static void narrow_once(const PcmDevice *pcm, Params *params) {
  narrow_formats(pcm, MASK(FORMAT), INTERVAL(SAMPLE_BITS));
  narrow_to_list(INTERVAL(CHANNELS), pcm->channels, MAX_CHANNELS);
  narrow_to_list(INTERVAL(RATE), pcm->rates, MAX_RATES);
  relate(INTERVAL(SAMPLE_BITS), INTERVAL(CHANNELS), INTERVAL(FRAME_BITS), 1);
  relate(INTERVAL(PERIOD_SIZE), INTERVAL(FRAME_BITS), INTERVAL(PERIOD_BYTES), 8);
  relate(INTERVAL(BUFFER_SIZE), INTERVAL(FRAME_BITS), INTERVAL(BUFFER_BYTES), 8);
  relate(INTERVAL(PERIOD_SIZE), INTERVAL(PERIODS), INTERVAL(BUFFER_SIZE), 1);
  relate(INTERVAL(PERIOD_TIME), INTERVAL(RATE), INTERVAL(PERIOD_SIZE), 1e6);
  relate(INTERVAL(BUFFER_TIME), INTERVAL(RATE), INTERVAL(BUFFER_SIZE), 1e6);
}

int refine(const PcmDevice *pcm, Params *params) {
  const Params asked = *params;
  const int intervals = sizeof params->intervals / sizeof(Interval);
  struct snd_mask *access = &params->masks[SNDRV_PCM_HW_PARAM_ACCESS];
  struct snd_mask *subformat = &params->masks[SNDRV_PCM_HW_PARAM_SUBFORMAT];
  *access = (struct snd_mask){{access->bits[0] & (1 << SNDRV_PCM_ACCESS_MMAP_INTERLEAVED | 1 << SNDRV_PCM_ACCESS_RW_INTERLEAVED)}};
  *subformat = (struct snd_mask){{subformat->bits[0] & 1 << SNDRV_PCM_SUBFORMAT_STD}};
  if (!access->bits[0] || !subformat->bits[0]) return -EINVAL;

  // As with most drivers, a buffer need not be a whole number of periods.
  for (Interval *i = params->intervals; i < INTERVAL(TICK_TIME); i++) {
    i->integer |= i != INTERVAL(PERIOD_TIME) && i != INTERVAL(BUFFER_TIME) && i != INTERVAL(PERIODS);
    narrow(i, 1, INFINITY);
  }
  narrow(INTERVAL(PERIOD_SIZE), 16, 1 << 17);
  narrow(INTERVAL(PERIODS), 2, 1024);
  narrow(INTERVAL(BUFFER_BYTES), 256, 1 << 23);
  for (Params before = {0}; memcmp(&before, params, sizeof before);) {
    memcpy(&before, params, sizeof before);
    narrow_once(pcm, params);
    for (int at = 0; at < intervals; at++)
      if (is_empty(&params->intervals[at])) return -EINVAL;
  }

  for (int at = 0; at <= SNDRV_PCM_HW_PARAM_LAST_MASK; at++)
    if (memcmp(&asked.masks[at], &params->masks[at], sizeof *access)) params->cmask |= 1 << at;
  for (int at = 0; at < intervals; at++)
    if (memcmp(&asked.intervals[at], &params->intervals[at], sizeof(Interval)))
      params->cmask |= 1 << (SNDRV_PCM_HW_PARAM_FIRST_INTERVAL + at);
  params->rmask = 0;
  params->info = SNDRV_PCM_INFO_MMAP | SNDRV_PCM_INFO_MMAP_VALID | SNDRV_PCM_INFO_INTERLEAVED | SNDRV_PCM_INFO_BLOCK_TRANSFER;
  if (INTERVAL(SAMPLE_BITS)->min == INTERVAL(SAMPLE_BITS)->max) params->msbits = INTERVAL(SAMPLE_BITS)->min;
  if (INTERVAL(RATE)->min == INTERVAL(RATE)->max) params->rate_num = INTERVAL(RATE)->min, params->rate_den = 1;
  return 0;
}
