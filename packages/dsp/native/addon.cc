#include "common.h"

static Napi::Object Init(Napi::Env env, Napi::Object exports) {
  pipeloom::ExportAttach(exports);
  auto variants = Napi::Object::New(env);
  variants["portable"] = pipeloom::PortableKernels(env);
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    variants["avx2"] = pipeloom::Avx2Kernels(env);
  }
#endif
  exports["variants"] = variants;
  exports["ladspa"] = pipeloom::LadspaHost(env);
  return exports;
}

NODE_API_MODULE(dsp, Init)
