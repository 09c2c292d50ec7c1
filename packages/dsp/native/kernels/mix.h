// Sums and gains on planes of floats.

int32_t Copy(const Arena& arena, int32_t to, int32_t from, int32_t bytes) {
  std::memmove(arena.At<char>(to, bytes), arena.At<char>(from, bytes), bytes);
  return 0;
}

int32_t Fill(const Arena& arena, int32_t to, int32_t byte, int32_t bytes) {
  std::memset(arena.At<char>(to, bytes), byte, bytes);
  return 0;
}

// Adds `kCount` vectors of each source, in registers, so that the destination is written once.
// Returns bits that are all zero where every sum is finite.
template <bool kWeighted, int kCount>
KERNEL_INLINE Ints SumAt(float* to, const float* const* sources, const float* gains, int count, int at) {
  Floats sums[kCount];
  for (int v = 0; v < kCount; v++) {
    sums[v] = Load(sources[0] + at + v * kLanes);
    if (kWeighted) sums[v] *= gains[0];
  }
  for (int s = 1; s < count; s++) {
    for (int v = 0; v < kCount; v++) {
      Floats value = Load(sources[s] + at + v * kLanes);
      sums[v] += kWeighted ? value * gains[s] : value;
    }
  }
  Ints spoiled = {};
  for (int v = 0; v < kCount; v++) {
    Store(to + at + v * kLanes, sums[v]);
    spoiled |= (Ints)(sums[v] - sums[v]);
  }
  return spoiled;
}

// Returns whether every sum is finite. `to` may be one of the sources.
template <bool kWeighted>
bool Sum(float* to, const float* const* sources, const float* gains, int count, int frames) {
  if (count == 0) {
    std::memset(to, 0, frames * sizeof(float));
    return true;
  }
  Ints spoiled = {};
  int i = 0;
  for (; i + 4 * kLanes <= frames; i += 4 * kLanes) spoiled |= SumAt<kWeighted, 4>(to, sources, gains, count, i);
  for (; i + kLanes <= frames; i += kLanes) spoiled |= SumAt<kWeighted, 1>(to, sources, gains, count, i);
  bool finite = !Any(spoiled);
  for (; i < frames; i++) {
    float sum = kWeighted ? sources[0][i] * gains[0] : sources[0][i];
    for (int s = 1; s < count; s++) sum += kWeighted ? sources[s][i] * gains[s] : sources[s][i];
    to[i] = sum;
    finite &= std::isfinite(sum);
  }
  return finite;
}

// A weighted sum, with zero in place of what is not finite.
void SumFinite(float* to, const float* const* sources, const float* gains, int count, int frames) {
  if (!Sum<true>(to, sources, gains, count, frames)) CopyFinite(to, to, frames);
}

int32_t Scale(const Arena& arena, int32_t to, int32_t from, int32_t gain_at, int32_t frames) {
  const float* source = arena.At<float>(from, frames);
  float gain = *arena.At<float>(gain_at);
  SumFinite(arena.At<float>(to, frames), &source, &gain, from != 0 && gain != 0, frames);
  return 0;
}

// The slow way, for when a source holds something other than numbers. Those samples count as zero.
void MixWithCare(const Arena& arena, float* sum, const int32_t* addresses, int count, int frames) {
  std::memset(sum, 0, frames * sizeof(float));
  for (int s = 0; s < count; s++) {
    if (addresses[s] == 0) continue;
    const float* source = arena.At<float>(addresses[s], frames);
    for (int i = 0; i < frames; i++) sum[i] += std::isfinite(sum[i] + source[i]) ? source[i] : 0;
  }
}

int32_t Mix(const Arena& arena, int32_t to, int32_t table, int32_t count, int32_t frames) {
  constexpr int kBatch = 16;
  const int32_t* addresses = arena.At<int32_t>(table, count);
  float* sum = arena.At<float>(to, frames);
  const float* sources[kBatch] = {sum};
  int used = 0;
  for (int i = 0; i < count; i++) {
    if (addresses[i] == 0) continue;
    if (used == kBatch) {
      Sum<false>(sum, sources, nullptr, used, frames);
      sources[0] = sum;
      used = 1;
    }
    sources[used++] = arena.At<float>(addresses[i], frames);
  }
  if (!Sum<false>(sum, sources, nullptr, used, frames)) MixWithCare(arena, sum, addresses, count, frames);
  return 0;
}

// Multiplies by a matrix that has one row for each channel of the destination.
int32_t Remix(const Arena& arena, int32_t matrix_at, int32_t from_at, int32_t from_offset, int32_t to_at,
              int32_t to_offset, int32_t frames) {
  const Bus& from = *arena.At<Bus>(from_at);
  const Bus& to = *arena.At<Bus>(to_at);
  const float* row = arena.At<float>(matrix_at, from.channels * to.channels);
  for (int out = 0; out < to.channels; out++, row += from.channels) {
    float* sum = to.Plane(arena, out, to_offset, frames);
    if (sum == nullptr) continue;
    const float* sources[kMaxChannels];
    float gains[kMaxChannels];
    int used = 0;
    for (int in = 0; in < from.channels; in++) {
      if (row[in] == 0) continue;
      sources[used] = from.Plane(arena, in, from_offset, frames);
      if (sources[used]) gains[used++] = row[in];
    }
    SumFinite(sum, sources, gains, used, frames);
  }
  return 0;
}
