// Convolution without delay, for runs of any length. The first taps are applied directly. Each stage then
// covers later taps in partitions of one size, by overlap-save. A stage starts one partition into the
// impulse response, so it has the time of one block to collect its input. src/filter/convolver.ts sets it up.

struct Stage {
  int32_t size, partitions, roots;
  int32_t responses, history;  // A spectrum for each partition: of its taps, and of past input.
  int32_t window;              // The last block of input and the one being filled.
  int32_t sum, output;         // The spectrum of the next block of output, and the present block.
  int32_t filled, newest, summed;
};

struct Convolver {
  int32_t in, out;
  int32_t block, taps, head;  // `head` holds the first `taps` taps. There are at most `block` of them.
  int32_t line;               // The last `block` frames of input, and room for as many.
  int32_t count, stages;
};

// `frames` must not cross the end of a block.
void RunStage(const Arena& arena, Stage& s, float* __restrict out, const float* in, int frames) {
  const int span = 2 * s.size;
  float* window = arena.At<float>(s.window, span);
  float* sum = arena.At<float>(s.sum, span);
  float* output = arena.At<float>(s.output, s.size);
  float* history = arena.At<float>(s.history, int64_t{span} * s.partitions);
  const float* responses = arena.At<float>(s.responses, int64_t{span} * s.partitions);

  std::memcpy(window + s.size + s.filled, in, frames * sizeof(float));
  for (int i = 0, at = s.filled; i < frames; i++) out[i] += output[at + i];
  s.filled += frames;

  // All partitions but the first need only older input. Their work is spread over the block, to keep cycles even.
  for (const int due = int64_t{s.partitions - 1} * s.filled / s.size; s.summed < due; s.summed++) {
    const int slot = (s.newest + s.summed) % s.partitions;
    AddProduct(sum, history + slot * span, responses + (s.summed + 1) * span, s.size);
  }
  if (s.filled < s.size) return;

  const float* roots = arena.At<float>(s.roots, span);
  s.newest = (s.newest + s.partitions - 1) % s.partitions;
  float* spectrum = history + s.newest * span;
  std::memcpy(spectrum, window, span * sizeof(float));
  std::memcpy(window, window + s.size, s.size * sizeof(float));
  Fft<false>(spectrum, roots, s.size);
  AddProduct(sum, spectrum, responses, s.size);
  Fft<true>(sum, roots, s.size);
  std::memcpy(output, sum + s.size, s.size * sizeof(float));
  std::memset(sum, 0, span * sizeof(float));
  s.filled = s.summed = 0;
}

// `in` has `taps - 1` older frames before it.
void RunHead(float* out, const float* in, const float* head, int taps, int frames) {
  int i = 0;
  for (; i + 8 * kLanes <= frames; i += 8 * kLanes) {
    Floats sums[8] = {};
    for (int t = 0; t < taps; t++) {
      for (int v = 0; v < 8; v++) sums[v] += Load(in + i - t + v * kLanes) * head[t];
    }
    for (int v = 0; v < 8; v++) Store(out + i + v * kLanes, sums[v]);
  }
  for (; i + kLanes <= frames; i += kLanes) {
    Floats sum = {};
    for (int t = 0; t < taps; t++) sum += Load(in + i - t) * head[t];
    Store(out + i, sum);
  }
  for (; i < frames; i++) {
    float sum = 0;
    for (int t = 0; t < taps; t++) sum += in[i - t] * head[t];
    out[i] = sum;
  }
}

int32_t RunConvolver(const Arena& arena, int32_t state, int32_t frames) {
  const Convolver& c = *arena.At<Convolver>(state);
  Stage* stages = arena.At<Stage>(c.stages, c.count);
  const float* in = arena.At<float>(c.in, frames);
  float* out = arena.At<float>(c.out, frames);
  float* line = arena.At<float>(c.line, 2 * c.block);
  FlushDenormals flush;
  for (int done = 0, count; done < frames; done += count) {
    count = std::min(frames - done, c.block - (c.count > 0 ? stages[0].filled : 0));
    CopyFinite(line + c.block, in + done, count);
    RunHead(out + done, line + c.block, arena.At<float>(c.head, c.taps), c.taps, count);
    for (int s = 0; s < c.count; s++) RunStage(arena, stages[s], out + done, line + c.block, count);
    std::memmove(line, line + count, c.block * sizeof(float));
  }
  return 0;
}
