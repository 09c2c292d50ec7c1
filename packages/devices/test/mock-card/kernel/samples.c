// Sample formats. Full scale is 1.
#include "kernel.h"

#include <math.h>

// The sample is `width` bits of a word of `bits`, and starts at the bit `shift`.
static const struct {
  int bits, width, shift;
  bool is_big_endian, is_unsigned;
} FORMATS[64] = {
    [SNDRV_PCM_FORMAT_S8] = {8, 8},
    [SNDRV_PCM_FORMAT_U8] = {8, 8, .is_unsigned = true},
    [SNDRV_PCM_FORMAT_S16_LE] = {16, 16},
    [SNDRV_PCM_FORMAT_S16_BE] = {16, 16, .is_big_endian = true},
    [SNDRV_PCM_FORMAT_S24_LE] = {32, 24},
    [SNDRV_PCM_FORMAT_S24_BE] = {32, 24, .is_big_endian = true},
    [SNDRV_PCM_FORMAT_S32_LE] = {32, 32},
    [SNDRV_PCM_FORMAT_S32_BE] = {32, 32, .is_big_endian = true},
    [SNDRV_PCM_FORMAT_FLOAT_LE] = {32, 32},
    [SNDRV_PCM_FORMAT_IEC958_SUBFRAME_LE] = {32, 24, 4},
    [SNDRV_PCM_FORMAT_S24_3LE] = {24, 24},
    [SNDRV_PCM_FORMAT_S24_3BE] = {24, 24, .is_big_endian = true},
};

int bits_of(int format) { return FORMATS[format].bits; }

static int shift_of(int format, int byte) {
  return FORMATS[format].is_big_endian ? bits_of(format) - 8 - 8 * byte : 8 * byte;
}

double read_sample(int format, const uint8_t *from) {
  if (format == SNDRV_PCM_FORMAT_FLOAT_LE) return *(const float *)from;
  uint32_t word = 0;
  for (int byte = 0; byte < bits_of(format) / 8; byte++) word |= (uint32_t)from[byte] << shift_of(format, byte);
  word = word >> FORMATS[format].shift << (32 - FORMATS[format].width);
  return (int32_t)(word ^ (uint32_t)FORMATS[format].is_unsigned << 31) / 0x1p31;
}

void write_sample(int format, uint8_t *to, double value) {
  if (format == SNDRV_PCM_FORMAT_FLOAT_LE) {
    *(float *)to = value;
    return;
  }
  double scale = 1u << (FORMATS[format].width - 1);
  int64_t word = llrint(fmin(value * scale, scale - 1) + FORMATS[format].is_unsigned * scale);
  for (int byte = 0; byte < bits_of(format) / 8; byte++)
    to[byte] = (uint64_t)word << FORMATS[format].shift >> shift_of(format, byte);
}
