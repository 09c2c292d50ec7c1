// The companding laws of ITU-T G.711, to and from 16-bit samples. A code is a sign, a segment of three bits
// and a step of four. Each segment is twice as wide as the one below.

KERNEL_INLINE int TopBit(int value) { return 31 - __builtin_clz(value); }

KERNEL_INLINE int ExpandALaw(int code) {
  code ^= 0x55;
  int segment = code >> 4 & 7;
  int middle = (code & 15) << 4 | 8;
  int size = segment == 0 ? middle : (middle | 256) << (segment - 1);
  return code & 128 ? size : -size;
}

KERNEL_INLINE int CompressALaw(int sample) {
  int size = sample < 0 ? ~sample : sample;
  int segment = TopBit(size | 128) - 7;
  int step = size >> (std::max(segment, 1) + 3) & 15;
  return ((sample < 0 ? 0 : 128) | segment << 4 | step) ^ 0x55;
}

// With this added, the segments of the µ-law start at powers of two.
constexpr int kMuLawBias = 132;

KERNEL_INLINE int ExpandMuLaw(int code) {
  code = ~code;
  int size = ((((code & 15) << 3) + kMuLawBias) << (code >> 4 & 7)) - kMuLawBias;
  return code & 128 ? -size : size;
}

KERNEL_INLINE int CompressMuLaw(int sample) {
  int size = std::min(std::abs(sample) + kMuLawBias, 32767);
  int segment = TopBit(size) - 7;
  return ~((sample < 0 ? 128 : 0) | segment << 4 | (size >> (segment + 3) & 15));
}
