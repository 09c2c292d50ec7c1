// Loads LADSPA plugins and runs them. src/filter/ladspa.ts is the other half.
#include <dlfcn.h>

#include <string>

#include "common.h"

namespace pipeloom {
namespace {

// The binary interface of LADSPA 1.1.
struct Range {
  int hints;
  float lower, upper;
};

struct Descriptor {
  unsigned long id;
  const char* label;
  int properties;
  const char *name, *maker, *copyright;
  unsigned long port_count;
  const int* port_flags;
  const char* const* port_names;
  const Range* port_ranges;
  void* private_data;
  void* (*instantiate)(const Descriptor*, unsigned long rate);
  void (*connect)(void* instance, unsigned long port, float* data);
  void (*activate)(void* instance);
  void (*run)(void* instance, unsigned long frames);
  void (*run_adding)(void* instance, unsigned long frames);
  void (*set_adding_gain)(void* instance, float gain);
  void (*deactivate)(void* instance);
  void (*cleanup)(void* instance);
};

enum PortFlags { kInput = 1, kOutput = 2, kControl = 4, kAudio = 8 };

struct Instance {
  alignas(8) const Descriptor* descriptor;
  alignas(8) void* handle;
  // The address of a Glide for each port. A control input reads its value. Any other port uses the memory
  // at its `control`.
  alignas(8) int32_t ports;
};

// The library stays loaded, since a plugin may have left threads or exit handlers behind.
const Descriptor& Find(const Napi::CallbackInfo& info) {
  const std::string path = info[0].As<Napi::String>(), label = info[1].As<Napi::String>();
  void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
  if (library == nullptr) throw Napi::Error::New(info.Env(), dlerror());
  auto list = reinterpret_cast<const Descriptor* (*)(unsigned long)>(dlsym(library, "ladspa_descriptor"));
  dlclose(library);
  if (list == nullptr) throw Napi::Error::New(info.Env(), path + " is not a LADSPA plugin");
  std::string labels;
  for (unsigned long index = 0; const Descriptor* descriptor = list(index); index++) {
    if (label == descriptor->label) return *descriptor;
    labels += (index > 0 ? ", " : "") + std::string(descriptor->label);
  }
  throw Napi::Error::New(info.Env(), path + " has no label \"" + label + "\", only " + labels);
}

// (path, label) -> ports
Napi::Value Describe(const Napi::CallbackInfo& info) {
  const Descriptor& descriptor = Find(info);
  auto ports = Napi::Array::New(info.Env());
  for (uint32_t index = 0; index < descriptor.port_count; index++) {
    auto port = Napi::Object::New(info.Env());
    port["name"] = descriptor.port_names[index];
    port["flags"] = descriptor.port_flags[index];
    port["hints"] = descriptor.port_ranges[index].hints;
    port["lower"] = descriptor.port_ranges[index].lower;
    port["upper"] = descriptor.port_ranges[index].upper;
    ports[index] = port;
  }
  return ports;
}

bool Has(const Descriptor& descriptor, unsigned long port, int flags) {
  return (descriptor.port_flags[port] & flags) == flags;
}

// (path, label, rate, state)
void Open(const Napi::CallbackInfo& info) {
  const Arena& arena = ArenaOf(info.Env());
  const Descriptor& descriptor = Find(info);
  Instance& instance = *arena.At<Instance>(info[3].As<Napi::Number>().Int32Value());
  Glide* ports = arena.At<Glide>(instance.ports, descriptor.port_count);
  instance.descriptor = &descriptor;
  instance.handle = descriptor.instantiate(&descriptor, info[2].As<Napi::Number>().Uint32Value());
  if (instance.handle == nullptr) throw Napi::Error::New(info.Env(), "the plugin refuses to start");
  for (unsigned long p = 0; p < descriptor.port_count; p++) {
    float* data = Has(descriptor, p, kControl | kInput) ? &ports[p].value : arena.At<float>(ports[p].control);
    descriptor.connect(instance.handle, p, data);
  }
  if (descriptor.activate) descriptor.activate(instance.handle);
}

// Plugins read a control once in each run, and few smooth it. So runs are short while one glides.
constexpr int kGlidingRun = 16;

int32_t Run(const Arena& arena, int32_t state, int32_t frames) {
  const Instance& instance = *arena.At<Instance>(state);
  const Descriptor& descriptor = *instance.descriptor;
  Glide* ports = arena.At<Glide>(instance.ports, descriptor.port_count);
  FlushDenormals flush;
  for (int done = 0, count; done < frames; done += count) {
    count = frames - done;
    for (unsigned long p = 0; p < descriptor.port_count; p++) {
      if (Has(descriptor, p, kAudio)) {
        descriptor.connect(instance.handle, p, arena.At<float>(ports[p].control, frames) + done);
      } else if (Has(descriptor, p, kInput)) {
        ports[p].Follow(arena);
        if (ports[p].left > 0) count = std::min(count, kGlidingRun);
      }
    }
    descriptor.run(instance.handle, count);
    for (unsigned long p = 0; p < descriptor.port_count; p++) {
      if (ports[p].left > 0) ports[p].Advance(count);
    }
  }
  // A later plugin might never recover from a NaN.
  for (unsigned long p = 0; p < descriptor.port_count; p++) {
    if (!Has(descriptor, p, kAudio | kOutput)) continue;
    float* out = arena.At<float>(ports[p].control, frames);
    for (int i = 0; i < frames; i++) out[i] = std::isfinite(out[i]) ? out[i] : 0;
  }
  return 0;
}

int32_t Close(const Arena& arena, int32_t state) {
  const Instance& instance = *arena.At<Instance>(state);
  if (instance.descriptor->deactivate) instance.descriptor->deactivate(instance.handle);
  if (instance.descriptor->cleanup) instance.descriptor->cleanup(instance.handle);
  return 0;
}

}  // namespace

Napi::Object LadspaHost(Napi::Env env) {
  auto host = Napi::Object::New(env);
  host["describe"] = Napi::Function::New<Describe>(env);
  host["open"] = Napi::Function::New<Open>(env);
  ExportInts<Run>(host, "run");
  ExportInts<Close>(host, "close");
  return host;
}

}  // namespace pipeloom
