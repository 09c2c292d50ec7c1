// What all variants of the kernels share. It is included before a variant widens the instruction set, so
// that no inline function from a system header is compiled for a processor that may not be there.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

#include "binding.h"
#include "glide.h"

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the sample codecs assume a little-endian host");

namespace pipeloom {

constexpr int kMaxChannels = 64;

Napi::Object PortableKernels(Napi::Env env);
Napi::Object Avx2Kernels(Napi::Env env);
Napi::Object LadspaHost(Napi::Env env);

// While it lives, numbers too small to hear count as zero. Some processors are very slow on them.
class FlushDenormals {
#if defined(__x86_64__)
  static constexpr unsigned kFlushAndTreatAsZero = 0x8040;
  unsigned saved_ = _mm_getcsr();

 public:
  FlushDenormals() { _mm_setcsr(saved_ | kFlushAndTreatAsZero); }
  ~FlushDenormals() { _mm_setcsr(saved_); }
#else
 public:
  FlushDenormals() {}
#endif
};

}  // namespace pipeloom
