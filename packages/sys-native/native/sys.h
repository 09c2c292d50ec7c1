// The parts of the sys-native addon. Every call returns a negative errno on failure.
#pragma once

#include <cerrno>

#include "binding.h"

namespace pipeloom {

using Info = const Napi::CallbackInfo&;

inline int32_t OrErrno(int64_t result) { return result < 0 ? -errno : static_cast<int32_t>(result); }
inline int32_t Int(Info info, size_t index) { return info[index].As<Napi::Number>().Int32Value(); }
inline std::string Text(Info info, size_t index) { return info[index].As<Napi::String>().Utf8Value(); }

// Exports `int32_t Fn(Info)`.
template <int32_t (*Fn)(Info)>
void Export(Napi::Object exports, const char* name) {
  auto call = [](Info info) -> Napi::Value { return Napi::Number::New(info.Env(), Fn(info)); };
  exports[name] = Napi::Function::New(exports.Env(), call, name);
}

void ExportMemory(Napi::Object exports);
void ExportPolling(Napi::Object exports);
void ExportProcess(Napi::Object exports);
void ExportSockets(Napi::Object exports);
void ExportTcp(Napi::Object exports);

}  // namespace pipeloom
