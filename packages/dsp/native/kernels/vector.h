// Vector types, and access to memory of any alignment.

typedef float Floats __attribute__((vector_size(kLanes * 4)));
typedef int32_t Ints __attribute__((vector_size(kLanes * 4)));
typedef float Quad __attribute__((vector_size(16)));
typedef int32_t QuadInts __attribute__((vector_size(16)));

#define KERNEL_INLINE inline __attribute__((always_inline))

#if defined(__clang__)
#define SHUFFLE_QUADS(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE_QUADS(a, b, ...) __builtin_shuffle(a, b, QuadInts{__VA_ARGS__})
#endif

template <typename T = Floats>
KERNEL_INLINE T Load(const void* from) {
  T value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

template <typename T>
KERNEL_INLINE void Store(void* to, T value) {
  std::memcpy(to, &value, sizeof value);
}

KERNEL_INLINE Floats Splat(float value) { return value - Floats{}; }

KERNEL_INLINE Floats Abs(Floats value) { return (Floats)((Ints)value & 0x7fffffff); }

// Neither takes NaN. GCC makes a comparison and a blend of the plain form, which costs three times as much.
#if defined(__x86_64__) && !defined(__clang__)
template <typename V>
KERNEL_INLINE V AtLeast(V value, V bound) {
  if constexpr (sizeof value == 32) return __builtin_ia32_maxps256(value, bound);
  else return __builtin_ia32_maxps(value, bound);
}
template <typename V>
KERNEL_INLINE V AtMost(V value, V bound) {
  if constexpr (sizeof value == 32) return __builtin_ia32_minps256(value, bound);
  else return __builtin_ia32_minps(value, bound);
}
#else
KERNEL_INLINE Floats AtLeast(Floats value, Floats bound) { return value > bound ? value : bound; }
KERNEL_INLINE Floats AtMost(Floats value, Floats bound) { return value < bound ? value : bound; }
#endif

KERNEL_INLINE bool Any(Ints bits) {
  uint64_t words[kLanes / 2], all = 0;
  std::memcpy(words, &bits, sizeof bits);
  for (uint64_t word : words) all |= word;
  return all != 0;
}

// Adds the upper lanes to the lowest four.
KERNEL_INLINE Quad Fold(Floats value) {
  Quad quads[kLanes / 4];
  std::memcpy(quads, &value, sizeof value);
  for (int i = 1; i < kLanes / 4; i++) quads[0] += quads[i];
  return quads[0];
}

// The sums of four vectors. Together they cost little more than one does alone.
KERNEL_INLINE Quad SumEach(Quad a, Quad b, Quad c, Quad d) {
  Quad ab = SHUFFLE_QUADS(a, b, 0, 4, 1, 5) + SHUFFLE_QUADS(a, b, 2, 6, 3, 7);
  Quad cd = SHUFFLE_QUADS(c, d, 0, 4, 1, 5) + SHUFFLE_QUADS(c, d, 2, 6, 3, 7);
  return SHUFFLE_QUADS(ab, cd, 0, 1, 4, 5) + SHUFFLE_QUADS(ab, cd, 2, 3, 6, 7);
}

// Copies floats, with zero in place of NaN and the infinities. `to` may be `from`.
inline void CopyFinite(float* to, const void* from, int count) {
  constexpr int32_t kExponent = 0x7f800000;
  for (int i = 0; i < count; i++) {
    int32_t bits = Load<int32_t>(static_cast<const float*>(from) + i);
    Store(to + i, (bits & kExponent) == kExponent ? 0 : bits);
  }
}
