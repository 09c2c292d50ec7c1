// Between coded samples and planes of floats. Coding and interleaving are separate passes over a run of
// samples that is short enough to stay in the first-level cache.

constexpr int kRun = 1024;

template <typename Word>
void SwapWords(uint8_t* to, const uint8_t* from, int count) {
  for (int i = 0; i < count; i++) {
    Word word = Load<Word>(from + i * sizeof word);
    if constexpr (sizeof word == 2) word = __builtin_bswap16(word);
    if constexpr (sizeof word == 4) word = __builtin_bswap32(word);
    if constexpr (sizeof word == 8) word = __builtin_bswap64(word);
    Store(to + i * sizeof word, word);
  }
}

// `to` may be `from`.
void SwapBytes(uint8_t* to, const uint8_t* from, int size, int count) {
  if (size == 2) return SwapWords<uint16_t>(to, from, count);
  if (size == 4) return SwapWords<uint32_t>(to, from, count);
  if (size == 8) return SwapWords<uint64_t>(to, from, count);
  for (int i = 0; i < count * 3; i += 3) {
    uint8_t first = from[i], middle = from[i + 1], last = from[i + 2];
    to[i] = last, to[i + 1] = middle, to[i + 2] = first;
  }
}

void DecodeRun(const Bus& bus, float* __restrict to, const uint8_t* __restrict from, int count) {
  uint8_t swapped[kRun * sizeof(double)];
  if (bus.big_endian) SwapBytes(swapped, from, bus.sample_size, count);
  const uint8_t* in = bus.big_endian ? swapped : from;
  switch (bus.coding) {
    case kU8:
      for (int i = 0; i < count; i++) to[i] = (in[i] - 128) * 0x1p-7f;
      break;
    case kS8:
      for (int i = 0; i < count; i++) to[i] = static_cast<int8_t>(in[i]) * 0x1p-7f;
      break;
    case kS16:
      for (int i = 0; i < count; i++) to[i] = Load<int16_t>(in + i * 2) * 0x1p-15f;
      break;
    case kS24:
      for (int i = 0; i < count; i++, in += 3) {
        to[i] = (in[0] | in[1] << 8 | static_cast<int8_t>(in[2]) * 65536) * 0x1p-23f;
      }
      break;
    case kS24In32:
      for (int i = 0; i < count; i++) to[i] = static_cast<int32_t>(Load<uint32_t>(in + i * 4) << 8) * 0x1p-31f;
      break;
    case kS32:
      for (int i = 0; i < count; i++) to[i] = Load<int32_t>(in + i * 4) * 0x1p-31f;
      break;
    case kF32:
      CopyFinite(to, in, count);
      break;
    case kF64:
      for (int i = 0; i < count; i++) to[i] = Load<double>(in + i * 8);
      CopyFinite(to, to, count);
      break;
    case kALaw:
      for (int i = 0; i < count; i++) to[i] = ExpandALaw(in[i]) * 0x1p-15f;
      break;
    case kMuLaw:
      for (int i = 0; i < count; i++) to[i] = ExpandMuLaw(in[i]) * 0x1p-15f;
      break;
  }
}

// Scales to `kBits` bits, rounds to the nearest integer and clips. NaN gives zero.
template <int kBits>
KERNEL_INLINE Ints QuantizeVector(Floats sample) {
  constexpr float kScale = int64_t{1} << (kBits - 1);
  constexpr int32_t kMost = (int64_t{1} << (kBits - 1)) - 1;
  Floats value = (Floats)((Ints)sample & (sample == sample)) * kScale;
  if constexpr (kBits <= 16) {
    // Adding 1.5 × 2^23 rounds, and leaves the integer in the low bits.
    value = AtMost(AtLeast(value, Splat(-kScale)), Splat(kMost));
    return (Ints)(value + 0x1.8p23f) - (Ints)Splat(0x1.8p23f);
  }
  Ints over = value >= static_cast<float>(kMost);
  value = (Floats)((Ints)value & ~over);
  value = value < -kScale ? Splat(-kScale) : value;
  // Floats from 2^23 up have no fraction, so going there and back rounds.
  Floats far = (Floats)(((Ints)value & INT32_MIN) | (Ints)Splat(0x1p23f));
  value = Abs(value) < 0x1p23f ? (value + far) - far : value;
  return __builtin_convertvector(value, Ints) | (over & kMost);
}

template <int kBits>
void Quantize(int32_t* to, const float* from, int count) {
  int i = 0;
  for (; i + kLanes <= count; i += kLanes) Store(to + i, QuantizeVector<kBits>(Load(from + i)));
  for (; i < count; i++) to[i] = QuantizeVector<kBits>(Splat(from[i]))[0];
}

KERNEL_INLINE Ints PackS16(Floats left, Floats right) {
  return (QuantizeVector<16>(left) & 0xffff) | QuantizeVector<16>(right) * 0x10000;
}

// What most cards and recorders take. A frame fits one lane, so it needs no pass to interleave.
void EncodeStereoS16(uint8_t* to, const float* left, const float* right, int frames) {
  int i = 0;
  for (; i + kLanes <= frames; i += kLanes) Store(to + 4 * i, PackS16(Load(left + i), Load(right + i)));
  for (; i < frames; i++) Store<int32_t>(to + 4 * i, PackS16(Splat(left[i]), Splat(right[i]))[0]);
}

void EncodeRun(const Bus& bus, uint8_t* __restrict to, const float* __restrict from, int count) {
  int32_t whole[kRun];
  switch (bus.coding) {
    case kU8:
    case kS8:
      Quantize<8>(whole, from, count);
      for (int i = 0, zero = bus.coding == kU8 ? 128 : 0; i < count; i++) to[i] = whole[i] + zero;
      break;
    case kS16:
      Quantize<16>(whole, from, count);
      for (int i = 0; i < count; i++) Store<int16_t>(to + i * 2, whole[i]);
      break;
    case kS24:
      Quantize<24>(whole, from, count);
      for (int i = 0; i < count; i++) std::memcpy(to + i * 3, whole + i, 3);
      break;
    case kS24In32:
    case kS32:
      bus.coding == kS32 ? Quantize<32>(whole, from, count) : Quantize<24>(whole, from, count);
      std::memcpy(to, whole, count * 4);
      break;
    case kF32:
      CopyFinite(reinterpret_cast<float*>(to), from, count);
      break;
    case kF64:
      for (int i = 0; i < count; i++) Store<double>(to + i * 8, from[i]);
      break;
    case kALaw:
      Quantize<16>(whole, from, count);
      for (int i = 0; i < count; i++) to[i] = CompressALaw(whole[i]);
      break;
    case kMuLaw:
      Quantize<16>(whole, from, count);
      for (int i = 0; i < count; i++) to[i] = CompressMuLaw(whole[i]);
      break;
  }
  if (bus.big_endian) SwapBytes(to, to, bus.sample_size, count);
}

void Deinterleave(float* const* planes, int at, const float* __restrict from, int channels, int frames) {
  if (channels == 2 && planes[0] && planes[1]) {
    float *left = planes[0] + at, *right = planes[1] + at;
    for (int i = 0; i < frames; i++) left[i] = from[2 * i], right[i] = from[2 * i + 1];
    return;
  }
  for (int c = 0; c < channels; c++) {
    if (planes[c] == nullptr) continue;
    for (int i = 0; i < frames; i++) planes[c][at + i] = from[i * channels + c];
  }
}

void Interleave(float* __restrict to, const float* const* planes, int channels, int frames) {
  if (channels == 2) {
    const float *left = planes[0], *right = planes[1];
    for (int i = 0; i < frames; i++) to[2 * i] = left[i], to[2 * i + 1] = right[i];
    return;
  }
  for (int c = 0; c < channels; c++) {
    for (int i = 0; i < frames; i++) to[i * channels + c] = planes[c][i];
  }
}

// From any bus to planes of floats. A `from_at` of 0 is silence.
int32_t Decode(const Arena& arena, int32_t from_at, int32_t from_offset, int32_t to_at, int32_t to_offset,
               int32_t frames) {
  const Bus& to = *arena.At<Bus>(to_at);
  const Bus& from = from_at ? *arena.At<Bus>(from_at) : to;
  const int width = from.ChannelsPerPlane();
  for (int p = 0; p < from.planes; p++) {
    const uint8_t* in = from_at ? from.Plane<uint8_t>(arena, p, from_offset, frames) : nullptr;
    float* planes[kMaxChannels];
    for (int c = 0; c < width; c++) {
      planes[c] = to.Plane(arena, p + c, to_offset, frames);
      if (planes[c] && !in) std::memset(planes[c], 0, frames * sizeof(float));
    }
    if (!in || (width == 1 && !planes[0])) continue;
    for (int done = 0, count; done < frames; done += count, in += count * width * from.sample_size) {
      float run[kRun];
      count = std::min(frames - done, kRun / width);
      DecodeRun(from, width == 1 ? planes[0] + done : run, in, count * width);
      if (width > 1) Deinterleave(planes, done, run, width, count);
    }
  }
  return 0;
}

// From planes of floats to any bus. A `from_at` of 0 is silence.
int32_t Encode(const Arena& arena, int32_t from_at, int32_t from_offset, int32_t to_at, int32_t to_offset,
               int32_t frames) {
  static const float kSilence[kRun] = {};
  const Bus* from = from_at ? arena.At<Bus>(from_at) : nullptr;
  const Bus& to = *arena.At<Bus>(to_at);
  const int width = to.ChannelsPerPlane();
  for (int p = 0; p < to.planes; p++) {
    uint8_t* out = to.Plane<uint8_t>(arena, p, to_offset, frames);
    if (out == nullptr) continue;
    for (int done = 0, count; done < frames; done += count, out += count * width * to.sample_size) {
      float run[kRun];
      const float* planes[kMaxChannels];
      count = std::min(frames - done, kRun / width);
      planes[0] = kSilence;
      for (int c = 0; from && c < width; c++) {
        planes[c] = from->Plane(arena, p + c, from_offset + done, count);
        if (planes[c] == nullptr) planes[c] = kSilence;
      }
      if (from && width == 2 && to.coding == kS16 && !to.big_endian) {
        EncodeStereoS16(out, planes[0], planes[1], count);
        continue;
      }
      if (from && width > 1) Interleave(run, planes, width, count);
      EncodeRun(to, out, from && width > 1 ? run : planes[0], count * width);
    }
  }
  return 0;
}

// Between buses of one format, bit for bit. `silence` is the byte that stands in for a missing plane.
int32_t Transfer(const Arena& arena, int32_t from_at, int32_t to_at, int32_t silence, int32_t frames) {
  const Bus& from = *arena.At<Bus>(from_at);
  const Bus& to = *arena.At<Bus>(to_at);
  size_t bytes = size_t{1} * frames * to.ChannelsPerPlane() * to.sample_size;
  for (int p = 0; p < to.planes; p++) {
    const char* in = from.Plane<char>(arena, p, 0, frames);
    char* out = to.Plane<char>(arena, p, 0, frames);
    if (out && in) std::memmove(out, in, bytes);
    if (out && !in) std::memset(out, silence, bytes);
  }
  return 0;
}
