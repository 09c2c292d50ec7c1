// The kernels on vectors of eight floats, for processors with AVX2 and FMA.
#include "common.h"

#if defined(__x86_64__)
namespace pipeloom {

#if defined(__clang__)
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2,fma")
#endif

namespace {
constexpr int kLanes = 8;
#include "kernels/all.h"
}  // namespace

#if defined(__clang__)
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif

Napi::Object Avx2Kernels(Napi::Env env) {
#include "kernels/exports.h"
}

}  // namespace pipeloom
#endif
