// The kernels on vectors of four floats, which the compiler maps to SSE2, NEON or plain arithmetic.
#include "common.h"

namespace pipeloom {
namespace {
constexpr int kLanes = 4;
#include "kernels/all.h"
}  // namespace

Napi::Object PortableKernels(Napi::Env env) {
#include "kernels/exports.h"
}

}  // namespace pipeloom
