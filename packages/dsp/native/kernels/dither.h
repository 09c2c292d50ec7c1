// Adds noise to planes of floats and rounds them to the steps of an integer format, so that encoding them is exact.
// src/convert/dither.ts writes the state and chooses its numbers.
//
// It counts in integers. The feedback would make much of the last bit of a float, and that differs between variants.

constexpr int kDitherTaps = 5;
// A step of the format is 1 << kStepBits here. Filter coefficients have the same scale.
constexpr int kStepBits = 16;

struct DitherChannel {
  uint32_t counter;
  int32_t last_random;
  // In steps of 1 << kStepBits, the newest first.
  int64_t errors[kDitherTaps];
};

struct DitherState {
  int32_t bits;
  // The weights of two random numbers of ±½ step, and of the first of them one frame ago.
  int32_t first, second, previous;
  // These many steps are added during every other run of `pattern_frames`, a power of two.
  int32_t pattern, pattern_frames;
  uint32_t frame;
  int32_t feedback[kDitherTaps];
  // A DitherChannel for each channel follows.
};

// MurmurHash3's finalizer, which is in the public domain. It makes white noise of a counter.
KERNEL_INLINE uint32_t Scramble(uint32_t word) {
  word = (word ^ word >> 16) * 0x85ebca6b;
  word = (word ^ word >> 13) * 0xc2b2ae35;
  return word ^ word >> 16;
}

void DitherPlane(const DitherState& state, DitherChannel& channel, float* samples, int frames) {
  constexpr int64_t kStep = 1 << kStepBits;
  const float full_scale = static_cast<float>(int64_t{1} << (state.bits - 1));
  for (int i = 0; i < frames; i++) {
    // Clipping is left to the encoder. Were it part of the error, the filter would run away.
    float sample = samples[i] == samples[i] ? std::clamp(samples[i], -1024.f, 1024.f) : 0;
    int64_t shaped = 0;
    for (int tap = 0; tap < kDitherTaps; tap++) shaped += state.feedback[tap] * channel.errors[tap];
    int64_t wanted = static_cast<int64_t>(sample * full_scale * kStep) - (shaped >> kStepBits);

    uint32_t random = Scramble(channel.counter += 0x9e3779b9);
    int64_t first = static_cast<int16_t>(random), second = static_cast<int16_t>(random >> 16);
    int64_t noise = state.first * first + state.second * second + state.previous * int64_t{channel.last_random};
    channel.last_random = first;
    int64_t steps = (wanted + noise + kStep / 2) >> kStepBits;

    for (int tap = kDitherTaps - 1; tap > 0; tap--) channel.errors[tap] = channel.errors[tap - 1];
    channel.errors[0] = steps * kStep - wanted;
    if ((state.frame + i) & state.pattern_frames) steps += state.pattern;
    samples[i] = steps / full_scale;
  }
}

int32_t Dither(const Arena& arena, int32_t state_at, int32_t bus_at, int32_t frames) {
  const Bus& bus = *arena.At<Bus>(bus_at);
  DitherState& state = *arena.At<DitherState>(state_at);
  DitherChannel* channels = arena.At<DitherChannel>(state_at + sizeof state, bus.channels);
  for (int c = 0; c < bus.channels; c++) {
    // Copies, which the compiler can keep in registers.
    DitherChannel channel = channels[c];
    if (float* samples = bus.Plane(arena, c, 0, frames)) DitherPlane(DitherState{state}, channel, samples, frames);
    channels[c] = channel;
  }
  state.frame += frames;
  return 0;
}
