// The simple steps of a filter program. The files of src/filter/ write their state.

struct Biquad {
  double now[5], goal[5];  // b0, b1, b2, a1, a2
  int32_t left, unused;    // The frames until `now` is at `goal`.
  double x1, x2, y1, y2;
};

struct Biquads {
  int32_t in, out, count, sections;
};

// Direct form I, whose state is only past samples, so the coefficients can move under it. Every point on the
// line between two stable filters is stable. Doubles keep the noise of filters at low frequencies inaudible.
template <bool kMoving>
void RunSection(Biquad& section, float* out, const float* in, int frames) {
  Biquad s = section;
  double slope[5];
  for (int k = 0; kMoving && k < 5; k++) slope[k] = (s.goal[k] - s.now[k]) / s.left;
  for (int i = 0; i < frames; i++) {
    for (int k = 0; kMoving && k < 5; k++) s.now[k] += slope[k];
    double x = in[i];
    double y = s.now[0] * x + s.now[1] * s.x1 + s.now[2] * s.x2 - s.now[4] * s.y2 - s.now[3] * s.y1;
    s.x2 = s.x1, s.x1 = x, s.y2 = s.y1, s.y1 = y;
    out[i] = y;
  }
  if (kMoving) s.left -= frames;
  section = s;
}

int32_t RunBiquads(const Arena& arena, int32_t state, int32_t frames) {
  const Biquads& b = *arena.At<Biquads>(state);
  Biquad* sections = arena.At<Biquad>(b.sections, b.count);
  const float* in = arena.At<float>(b.in, frames);
  float* out = arena.At<float>(b.out, frames);
  FlushDenormals flush;
  for (Biquad* s = sections; s < sections + b.count; s++, in = out) {
    int moving = std::min(s->left, frames);
    if (moving > 0) RunSection<true>(*s, out, in, moving);
    if (s->left == 0) std::memcpy(s->now, s->goal, sizeof s->now);
    RunSection<false>(*s, out + moving, in + moving, frames - moving);
    // Bad input or unstable coefficients would otherwise stay in the feedback for good.
    if (!std::isfinite(static_cast<float>(s->x1 + s->x2 + s->y1 + s->y2))) {
      s->x1 = s->x2 = s->y1 = s->y2 = 0;
      CopyFinite(out, out, frames);
    }
  }
  return 0;
}

struct MixerInput {
  int32_t samples;
  Glide gain;
};

struct Mixer {
  int32_t out, count, inputs;
};

int32_t RunMixer(const Arena& arena, int32_t state, int32_t frames) {
  const Mixer& m = *arena.At<Mixer>(state);
  MixerInput* inputs = arena.At<MixerInput>(m.inputs, m.count);
  float* out = arena.At<float>(m.out, frames);
  const float* sources[kMaxChannels] = {};
  float gains[kMaxChannels] = {};
  int used = 0;
  for (int s = 0; s < m.count; s++) {
    inputs[s].gain.Follow(arena);
    if (inputs[s].gain.goal == 0) continue;
    sources[used] = arena.At<float>(inputs[s].samples, frames);
    gains[used++] = inputs[s].gain.goal;
  }
  SumFinite(out, sources, gains, used, frames);
  // A gain that is still on its way adds the difference from its goal.
  for (int s = 0; s < m.count; s++) {
    Glide& gain = inputs[s].gain;
    const float* in = arena.At<float>(inputs[s].samples, frames);
    const float slope = gain.Slope();
    for (int i = 0, left = gain.left, end = std::min(left, frames); i < end; i++) out[i] -= slope * (left - i) * in[i];
    gain.Advance(frames);
  }
  return 0;
}

struct Delay {
  int32_t in, out, seconds, rate, longest, ring, mask, fade;
  int32_t head, current, previous, left;
};

// A new delay fades in while the old one fades out. Sliding from one to the other would bend the pitch.
int32_t RunDelay(const Arena& arena, int32_t state, int32_t frames) {
  Delay& d = *arena.At<Delay>(state);
  const float* in = arena.At<float>(d.in, frames);
  float* out = arena.At<float>(d.out, frames);
  float* ring = arena.At<float>(d.ring, d.mask + 1);
  double wanted = std::round(static_cast<double>(*arena.At<float>(d.seconds)) * d.rate);
  int32_t delay = wanted > 0 ? std::min<double>(wanted, d.longest) : 0;
  if (delay != d.current && d.left == 0) d.previous = d.current, d.current = delay, d.left = d.fade;

  int first = std::min(frames, d.mask + 1 - d.head);
  std::memcpy(ring + d.head, in, first * sizeof(float));
  std::memcpy(ring, in + first, (frames - first) * sizeof(float));
  int tail = (d.head - d.current) & d.mask;
  first = std::min(frames, d.mask + 1 - tail);
  std::memcpy(out, ring + tail, first * sizeof(float));
  std::memcpy(out + first, ring, (frames - first) * sizeof(float));
  for (int i = 0; i < frames && d.left > 0; i++, d.left--) {
    out[i] += (ring[(d.head + i - d.previous) & d.mask] - out[i]) * d.left / d.fade;
  }
  d.head = (d.head + frames) & d.mask;
  return 0;
}
