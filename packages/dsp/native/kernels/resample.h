// Polyphase resampling of planes of floats, and the peak detector that can stand in its place.

enum Method : int32_t { kExact, kInterpolated, kPeaks };

// src/resample/state.ts describes the fields.
struct Resampler {
  Method method;
  int32_t table, taps, phases, line, peaks;
  int32_t unit, nominal_whole, nominal_part;
  int32_t step_whole, step_part;
  int32_t index, part, filled;
};

struct Position {
  int32_t index, part;

  KERNEL_INLINE void Advance(const Resampler& r) {
    part += r.step_part;
    bool carry = part >= r.unit;
    part -= carry ? r.unit : 0;
    index += r.step_whole + carry;
  }
};

int64_t StepOf(const Resampler& r) { return int64_t{r.step_whole} * r.unit + r.step_part; }

// How many output frames start within the next `frames` frames of input.
int32_t CountWithin(const Resampler& r, int32_t frames) {
  if (frames <= 0) return 0;
  return std::min<int64_t>((int64_t{frames} * r.unit - r.part - 1) / StepOf(r) + 1, INT32_MAX);
}

int32_t OutputWithin(const Arena& arena, int32_t state, int32_t frames) {
  return CountWithin(*arena.At<Resampler>(state), frames);
}

int32_t InputFor(const Arena& arena, int32_t state, int32_t frames) {
  const Resampler& r = *arena.At<Resampler>(state);
  if (frames <= 0) return 0;
  int64_t steps = frames - 1;
  int64_t last = r.index + steps * r.step_whole + (r.part + steps * r.step_part) / r.unit;
  return std::clamp<int64_t>(last + r.taps - r.filled, 0, INT32_MAX);
}

int32_t AdjustStep(const Arena& arena, int32_t state, int32_t parts_per_billion) {
  Resampler& r = *arena.At<Resampler>(state);
  int64_t step = int64_t{r.nominal_whole} * r.unit + r.nominal_part;
  step += std::llround(step * 1e-9 * parts_per_billion);
  r.step_whole = step / r.unit;
  r.step_part = step % r.unit;
  return 0;
}

// One output frame of `kWidth` channels, which share the work of fetching the coefficients. An interpolated
// table holds, for each tap of each phase, a cubic in the distance from the start of that phase.
template <Method kMethod, int kWidth, int kTaps>
KERNEL_INLINE void Convolve(const Resampler& r, const float* table, const float* const* in, Position at,
                            double phases_per_part, Quad (*sums)[4], int slot) {
  const int taps = kTaps ? kTaps : r.taps;
  double place = at.part * phases_per_part;
  int phase = kMethod == kExact ? at.part : static_cast<int>(place);
  float x = place - phase;
  const float* row = table + phase * taps * (kMethod == kExact ? 1 : 4);
  Floats sum[kWidth] = {};
#pragma GCC unroll 12
  for (int t = 0; t < taps; t += kLanes) {
    Floats weight = Load(row + t);
    if (kMethod == kInterpolated) {
      weight += x * (Load(row + taps + t) + x * (Load(row + 2 * taps + t) + x * Load(row + 3 * taps + t)));
    }
    for (int c = 0; c < kWidth; c++) sum[c] += weight * Load(in[c] + at.index + t);
  }
  for (int c = 0; c < kWidth; c++) sums[c][slot] = Fold(sum[c]);
}

// `kTaps` is 0, or a length that is common enough to get a loop of its own.
template <Method kMethod, int kWidth, int kTaps>
void Filter(const Resampler r, const float* table, const float* const* lines, float* const* out, int frames) {
  const double phases_per_part = static_cast<double>(r.phases) / r.unit;
  const float* in[kWidth];
  for (int c = 0; c < kWidth; c++) in[c] = lines[c];
  Position at{r.index, r.part};
  Quad sums[kWidth][4] = {};
  int i = 0;
  for (; i + 4 <= frames; i += 4) {
#pragma GCC unroll 4
    for (int slot = 0; slot < 4; slot++, at.Advance(r)) {
      Convolve<kMethod, kWidth, kTaps>(r, table, in, at, phases_per_part, sums, slot);
    }
    for (int c = 0; c < kWidth; c++) Store(out[c] + i, SumEach(sums[c][0], sums[c][1], sums[c][2], sums[c][3]));
  }
  for (; i < frames; i++, at.Advance(r)) {
    Convolve<kMethod, kWidth, kTaps>(r, table, in, at, phases_per_part, sums, 0);
    for (int c = 0; c < kWidth; c++) out[c][i] = SumEach(sums[c][0], sums[c][0], sums[c][0], sums[c][0])[0];
  }
}

template <Method kMethod>
void FilterAll(const Resampler& r, const float* table, const float* const* in, float* const* out, int channels,
               int frames) {
  constexpr int kDefaultTaps = 48;
  FlushDenormals flush;
  auto pair = r.taps == kDefaultTaps ? Filter<kMethod, 2, kDefaultTaps> : Filter<kMethod, 2, 0>;
  int c = 0;
  for (; c + 2 <= channels; c += 2) pair(r, table, in + c, out + c, frames);
  if (c < channels) Filter<kMethod, 1, 0>(r, table, in + c, out + c, frames);
}

float PeakOf(const float* samples, int count, float peak) {
  Floats peaks = {};
  int i = 0;
  for (; i + kLanes <= count; i += kLanes) {
    Floats size = Abs(Load(samples + i));
    peaks = size > peaks ? size : peaks;
  }
  for (int lane = 0; lane < kLanes; lane++) peak = peaks[lane] > peak ? peaks[lane] : peak;
  for (; i < count; i++) peak = std::max(peak, std::fabs(samples[i]));
  return peak;
}

// Each output is the peak of the input up to its position. `carried` is that of input already dropped.
void DetectPeaks(const Resampler& r, const float* in, float* out, int frames, float& carried) {
  Position at{r.index, r.part};
  int seen = 0;
  for (int i = 0; i < frames; i++, at.Advance(r)) {
    seen = std::min(seen, at.index);
    float peak = PeakOf(in + seen, at.index + 1 - seen, carried);
    if (out) out[i] = peak;
    seen = at.index + 1;
    carried = 0;
  }
  carried = PeakOf(in + seen, std::min(at.index, r.filled) - seen, carried);
}

// Makes up to `most` frames from the line, drops the input that is used up, and returns the count.
// `silent` promises that the line holds only zeros.
int32_t Resample(const Arena& arena, int32_t state, int32_t to_at, int32_t offset, int32_t most, int32_t silent) {
  Resampler& r = *arena.At<Resampler>(state);
  const Bus& line = *arena.At<Bus>(r.line);
  const Bus& to = *arena.At<Bus>(to_at);
  const int frames = std::min(most, CountWithin(r, r.filled - r.taps + 1 - r.index));
  const bool in_step = r.step_whole == 1 && r.step_part == 0 && r.part == 0;

  const float* in[kMaxChannels];
  float* out[kMaxChannels];
  int used = 0;
  for (int c = 0; c < line.channels; c++) {
    in[used] = line.Plane(arena, c, 0, r.filled);
    out[used] = to.Plane(arena, c, offset, frames);
    if (r.method == kPeaks) {
      DetectPeaks(r, in[used], out[used], frames, arena.At<float>(r.peaks, line.channels)[c]);
    } else if (out[used] && (silent || in_step)) {
      const float* centre = in[used] + r.index + r.taps / 2 - 1;
      Sum<false>(out[used], &centre, nullptr, !silent, frames);
    } else if (out[used]) {
      used++;
    }
  }
  if (used > 0) {
    auto filter = r.method == kExact ? FilterAll<kExact> : FilterAll<kInterpolated>;
    filter(r, arena.At<float>(r.table, r.phases * r.taps), in, out, used, frames);
  }

  int64_t parts = r.part + int64_t{frames} * r.step_part;
  int32_t next = r.index + frames * r.step_whole + parts / r.unit;
  int32_t dropped = std::min(next, r.filled);
  for (int c = 0; c < line.channels && !silent; c++) {
    float* samples = line.Plane(arena, c, 0, r.filled);
    std::memmove(samples, samples + dropped, (r.filled - dropped) * sizeof(float));
  }
  r.part = parts % r.unit;
  r.index = next - dropped;
  r.filled -= dropped;
  return frames;
}
