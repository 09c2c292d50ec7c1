// Binds libsndfile. The script makes one call at a time for each file.
#include <napi.h>

#include <string>
#include <thread>

#include "library.h"

namespace {

using Napi::CallbackInfo;
using Napi::Value;
using sndfile::Handle;

sndfile::Library sf;
constexpr int kSampleSizes[] = {2, 4, 4, 8};

struct Outcome {
  std::string error;
  Handle* handle = nullptr;
  sndfile::Info info{};
};

// Runs a call that may block for ever, as on a pipe. Node's thread pool would not do: an exit waits for it.
template <typename Work, typename Finish>
Value InBackground(Napi::Env env, Work work, Finish finish) {
  auto deferred = Napi::Promise::Deferred::New(env);
  auto done = Napi::ThreadSafeFunction::New(env, Napi::Function(), "sndfile", 0, 1);
  std::thread([=] {
    Outcome outcome = work();
    done.BlockingCall([=](Napi::Env env, Napi::Function) {
      Value value = finish(env, outcome);
      if (outcome.error.empty()) deferred.Resolve(value);
      else deferred.Reject(Napi::Error::New(env, outcome.error).Value());
    });
    done.Release();
  }).detach();
  return deferred.Promise();
}

int Int(const CallbackInfo& info, size_t index) { return info[index].As<Napi::Number>().Int32Value(); }

Handle* HandleOf(const CallbackInfo& info) { return info[0].As<Napi::External<Handle>>().Data(); }

Value Text(Napi::Env env, const char* text) { return text ? Napi::String::New(env, text) : env.Undefined(); }

// load(name): the loader's complaint, or undefined.
Value Load(const CallbackInfo& info) {
  sndfile::Library library;
  if (!library.Load(info[0].As<Napi::String>().Utf8Value().c_str())) return Text(info.Env(), dlerror());
  sf = library;
  return info.Env().Undefined();
}

// open(path, mode, format, rate, channels)
Value Open(const CallbackInfo& info) {
  std::string path = info[0].As<Napi::String>();
  int mode = Int(info, 1);
  sndfile::Info wanted{0, Int(info, 3), Int(info, 4), Int(info, 2), 0, 0};
  auto work = [=] {
    Outcome outcome{"", nullptr, wanted};
    outcome.handle = sf.open(path.c_str(), mode, &outcome.info);
    if (outcome.handle == nullptr) outcome.error = sf.strerror(nullptr);
    return outcome;
  };
  return InBackground(info.Env(), work, [](Napi::Env env, const Outcome& outcome) {
    auto file = Napi::Object::New(env);
    file["handle"] = Napi::External<Handle>::New(env, outcome.handle);
    file["frames"] = static_cast<double>(outcome.info.frames);
    file["rate"] = outcome.info.rate;
    file["channels"] = outcome.info.channels;
    file["format"] = outcome.info.format;
    file["seekable"] = outcome.info.seekable != 0;
    return file;
  });
}

// read or write(handle, sampleType, channels, bytes): the number of frames moved.
template <bool kWrite>
Value Transfer(const CallbackInfo& info) {
  Handle* handle = HandleOf(info);
  int type = Int(info, 1) & 3;
  auto bytes = info[3].As<Napi::Uint8Array>();
  void* data = bytes.Data();
  int64_t frames = bytes.ByteLength() / (kSampleSizes[type] * Int(info, 2));
  auto* keep = new Napi::Reference<Napi::Uint8Array>(Napi::Persistent(bytes));
  auto work = [=] {
    Outcome outcome;
    outcome.info.frames = (kWrite ? sf.write : sf.read)[type](handle, data, frames);
    // A read that gave frames counts. Its error, if it lasts, comes with the next one.
    if (sf.error(handle) != 0 && (kWrite || outcome.info.frames == 0)) outcome.error = sf.strerror(handle);
    return outcome;
  };
  return InBackground(info.Env(), work, [keep](Napi::Env env, const Outcome& outcome) {
    delete keep;
    return Napi::Number::New(env, outcome.info.frames);
  });
}

// close(handle): the library's complaint, or undefined.
Value Close(const CallbackInfo& info) {
  int error = sf.close(HandleOf(info));
  return Text(info.Env(), error == 0 ? nullptr : sf.error_number(error));
}

// command(handle | null, command, Int32Array | flag)
Value Command(const CallbackInfo& info) {
  Handle* handle = info[0].IsNull() ? nullptr : HandleOf(info);
  if (info[2].IsNumber()) return Value::From(info.Env(), sf.command(handle, Int(info, 1), nullptr, Int(info, 2)));
  auto data = info[2].As<Napi::Int32Array>();
  return Value::From(info.Env(), sf.command(handle, Int(info, 1), data.Data(), data.ByteLength()));
}

// formatInfo(command, format or index)
Value FormatInfo(const CallbackInfo& info) {
  sndfile::FormatInfo format{Int(info, 1), nullptr, nullptr};
  if (sf.command(nullptr, Int(info, 0), &format, sizeof format) != 0) return info.Env().Undefined();
  auto result = Napi::Object::New(info.Env());
  result["format"] = format.format;
  result["name"] = Text(info.Env(), format.name);
  result["extension"] = Text(info.Env(), format.extension);
  return result;
}

// canWrite(format, rate, channels)
Value CanWrite(const CallbackInfo& info) {
  sndfile::Info wanted{0, Int(info, 1), Int(info, 2), Int(info, 0), 0, 0};
  return Value::From(info.Env(), sf.format_check(&wanted) != 0);
}

Value GetString(const CallbackInfo& info) { return Text(info.Env(), sf.get_string(HandleOf(info), Int(info, 1))); }

Napi::Object Init(Napi::Env env, Napi::Object exports) {
  exports["load"] = Napi::Function::New<Load>(env);
  exports["open"] = Napi::Function::New<Open>(env);
  exports["read"] = Napi::Function::New<Transfer<false>>(env);
  exports["write"] = Napi::Function::New<Transfer<true>>(env);
  exports["close"] = Napi::Function::New<Close>(env);
  exports["command"] = Napi::Function::New<Command>(env);
  exports["formatInfo"] = Napi::Function::New<FormatInfo>(env);
  exports["canWrite"] = Napi::Function::New<CanWrite>(env);
  exports["getString"] = Napi::Function::New<GetString>(env);
  return exports;
}

}  // namespace

NODE_API_MODULE(sndfile, Init)
