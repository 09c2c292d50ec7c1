// What every addon shares: the arena, and a cheap way to export functions of integers.
#pragma once

#include <napi.h>

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <utility>

namespace pipeloom {

// The address range that holds all audio memory of a process. Scripts name places in it by offset.
struct Arena {
  char* base = nullptr;
  size_t size = 0;

  // Returns `count` items at `address`, or throws where they would leave the arena.
  template <typename T>
  T* At(int32_t address, int64_t count = 1) const {
    if (address < 0 || count < 0 || static_cast<size_t>(address) + count * sizeof(T) > size) {
      throw std::out_of_range("address outside the arena");
    }
    return reinterpret_cast<T*>(base + address);
  }
};

// One for each thread that loads the addon.
inline Arena& ArenaOf(Napi::Env env) {
  auto* arena = env.GetInstanceData<Arena>();
  if (arena == nullptr) env.SetInstanceData(arena = new Arena);
  return *arena;
}

// Exports `attach(buffer)`, through which an addon other than sys-native learns where the arena is.
inline void ExportAttach(Napi::Object exports) {
  exports["attach"] = Napi::Function::New(exports.Env(), [](const Napi::CallbackInfo& info) {
    auto buffer = info[0].As<Napi::ArrayBuffer>();
    ArenaOf(info.Env()) = {static_cast<char*>(buffer.Data()), buffer.ByteLength()};
  });
}

namespace detail {

template <auto Fn, size_t... I>
napi_value CallWithInts(napi_env env, napi_callback_info info, std::index_sequence<I...>) {
  size_t count = sizeof...(I);
  napi_value values[sizeof...(I) + 1];
  [[maybe_unused]] int32_t ints[sizeof...(I) + 1];
  void* arena;
  napi_get_cb_info(env, info, &count, values, nullptr, &arena);
  if (((napi_get_value_int32(env, values[I], &ints[I]) != napi_ok) || ...)) {
    napi_throw_type_error(env, nullptr, "expected integer arguments");
    return nullptr;
  }
  napi_value result = nullptr;
  try {
    napi_create_int32(env, Fn(*static_cast<const Arena*>(arena), ints[I]...), &result);
  } catch (const std::exception& error) {
    napi_throw_range_error(env, nullptr, error.what());
  }
  return result;
}

template <typename... Ints>
constexpr size_t Arity(int32_t (*)(const Arena&, Ints...)) {
  return sizeof...(Ints);
}

}  // namespace detail

// Exports `int32_t Fn(const Arena&, int32_t...)`. A call allocates nothing, so the data thread may make it.
template <auto Fn>
void ExportInts(Napi::Object exports, const char* name) {
  napi_callback call = [](napi_env env, napi_callback_info info) {
    return detail::CallWithInts<Fn>(env, info, std::make_index_sequence<detail::Arity(Fn)>{});
  };
  napi_value function;
  napi_create_function(exports.Env(), name, NAPI_AUTO_LENGTH, call, &ArenaOf(exports.Env()), &function);
  exports.Set(name, function);
}

}  // namespace pipeloom
