// What the files of this addon share.
#pragma once

#include <alloca.h>

#include <atomic>
#include <cerrno>
#include <cstring>
#include <string>

#include "binding.h"
#include "library.h"

// One of alsa-lib's opaque structs, zeroed, on the stack.
#define ON_STACK(name, kind) \
  auto* name = static_cast<snd_##kind##_t*>(std::memset(alloca(snd::kind##_sizeof()), 0, snd::kind##_sizeof()))

namespace pipeloom {

using Info = const Napi::CallbackInfo&;

inline int Int(Info info, size_t index) { return info[index].As<Napi::Number>().Int32Value(); }
inline std::string Text(Info info, size_t index) { return info[index].As<Napi::String>(); }

template <typename... Values>
Napi::Array ArrayOf(Napi::Env env, Values... values) {
  auto array = Napi::Array::New(env);
  ((array[array.Length()] = Napi::Value::From(env, values)), ...);
  return array;
}

// Scripts name an open object by its slot. The control thread fills and clears slots, and any thread may use one.
template <typename T>
class Slots {
 public:
  int Add(T* object) {
    for (int slot = 0; slot < kCount; slot++) {
      T* empty = nullptr;
      if (slots_[slot].compare_exchange_strong(empty, object)) return slot;
    }
    return -EMFILE;
  }

  T* operator[](int slot) const {
    T* object = slot >= 0 && slot < kCount ? slots_[slot].load() : nullptr;
    if (object == nullptr) throw std::out_of_range("the handle is closed");
    return object;
  }

  T* Take(int slot) {
    T* object = (*this)[slot];
    slots_[slot] = nullptr;
    return object;
  }

 private:
  static constexpr int kCount = 512;
  std::atomic<T*> slots_[kCount] = {};
};

template <auto Fn>
void Export(Napi::Object exports, const char* name) {
  exports[name] = Napi::Function::New(exports.Env(), [](Info info) {
    try {
      return Napi::Value::From(info.Env(), Fn(info));
    } catch (const std::out_of_range& error) {
      throw Napi::RangeError::New(info.Env(), error.what());
    }
  });
}

void ExportPcm(Napi::Object exports);
void ExportControl(Napi::Object exports);
void ExportMixer(Napi::Object exports);
void ExportUcm(Napi::Object exports);

}  // namespace pipeloom
