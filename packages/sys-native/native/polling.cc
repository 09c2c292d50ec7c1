#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>
#include <time.h>

#include <algorithm>
#include <cstdlib>

#include "sys.h"

// The few libuv calls that put a descriptor on Node's event loop. Node exports them, their ABI is fixed for
// libuv 1.x, and the Node-API headers do not declare them.
extern "C" {
size_t uv_handle_size(int type);
void* uv_handle_get_data(const void* handle);
void uv_handle_set_data(void* handle, void* data);
int uv_poll_init(uv_loop_s* loop, void* handle, int fd);
int uv_poll_start(void* handle, int events, void (*callback)(void* handle, int status, int events));
void uv_close(void* handle, void (*callback)(void* handle));
void uv_ref(void* handle);
void uv_unref(void* handle);
}

namespace pipeloom {
namespace {

constexpr int kUvPoll = 8;
constexpr int kUvReadable = 1;
constexpr int kMaxEvents = 256;
constexpr uint64_t kSecond = 1000000000;

int32_t CreateEventfd(const Arena&) { return OrErrno(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)); }
int32_t SignalEventfd(const Arena&, int32_t fd) { return OrErrno(eventfd_write(fd, 1)); }

int32_t DrainEventfd(const Arena&, int32_t fd) {
  eventfd_t count;
  return eventfd_read(fd, &count) < 0 ? -errno : std::min<eventfd_t>(count, INT32_MAX);
}

int32_t CreateTimer(const Arena&) {
  return OrErrno(timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK));
}

int32_t SetTimer(const Arena& arena, int32_t fd, int32_t address) {
  uint64_t time = address == 0 ? 0 : *arena.At<uint64_t>(address);
  itimerspec spec = {{0, 0}, {static_cast<time_t>(time / kSecond), static_cast<long>(time % kSecond)}};
  return OrErrno(timerfd_settime(fd, TFD_TIMER_ABSTIME, &spec, nullptr));
}

int32_t StoreTime(const Arena& arena, int32_t address) {
  timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  *arena.At<uint64_t>(address) = now.tv_sec * kSecond + now.tv_nsec;
  return 0;
}

int32_t CreateEpoll(const Arena&) { return OrErrno(epoll_create1(EPOLL_CLOEXEC)); }

int32_t ControlEpoll(const Arena&, int32_t epoll, int32_t operation, int32_t fd, int32_t events) {
  epoll_event event = {static_cast<uint32_t>(events), {.fd = fd}};
  return OrErrno(epoll_ctl(epoll, operation, fd, &event));
}

// Stores (descriptor, events) pairs at `address` and returns their number.
int32_t WaitEpoll(const Arena& arena, int32_t epoll, int32_t address, int32_t most, int32_t timeout) {
  epoll_event events[kMaxEvents];
  int32_t* pairs = arena.At<int32_t>(address, 2 * int64_t{most});
  int count = epoll_wait(epoll, events, std::min(most, kMaxEvents), timeout);
  if (count < 0) return errno == EINTR ? 0 : -errno;
  for (int i = 0; i < count; i++) {
    pairs[2 * i] = events[i].data.fd;
    pairs[2 * i + 1] = events[i].events;
  }
  return count;
}

struct LoopWatch {
  Napi::FunctionReference callback;
  Napi::AsyncContext context;
  void* handle;
  napi_async_cleanup_hook_handle cleanup;
};

void OnReadable(void* handle, int, int) {
  auto* watch = static_cast<LoopWatch*>(uv_handle_get_data(handle));
  Napi::Env env = watch->callback.Env();
  Napi::HandleScope scope(env);
  if (napi_make_callback(env, watch->context, env.Global(), watch->callback.Value(), 0, nullptr, nullptr) ==
      napi_pending_exception) {
    napi_value error;
    napi_get_and_clear_last_exception(env, &error);
    napi_fatal_exception(env, error);
  }
}

void CloseLoopWatch(napi_async_cleanup_hook_handle, void* data) {
  uv_close(static_cast<LoopWatch*>(data)->handle, [](void* handle) {
    auto* watch = static_cast<LoopWatch*>(uv_handle_get_data(handle));
    napi_async_cleanup_hook_handle cleanup = watch->cleanup;
    delete watch;
    free(handle);
    napi_remove_async_cleanup_hook(cleanup);
  });
}

// (fd, callback) -> keepAlive(boolean). The callback runs whenever fd is readable, until the thread ends.
Napi::Value WatchOnLoop(Info info) {
  Napi::Env env = info.Env();
  uv_loop_s* loop;
  napi_get_uv_event_loop(env, &loop);
  void* handle = calloc(1, uv_handle_size(kUvPoll));
  if (int error = uv_poll_init(loop, handle, Int(info, 0)); error < 0) {
    free(handle);
    return Napi::Number::New(env, error);
  }
  auto* watch = new LoopWatch{Napi::Persistent(info[1].As<Napi::Function>()),
                              Napi::AsyncContext(env, "pipeloom"), handle, nullptr};
  uv_handle_set_data(handle, watch);
  uv_poll_start(handle, kUvReadable, OnReadable);
  uv_unref(handle);
  napi_add_async_cleanup_hook(env, CloseLoopWatch, watch, &watch->cleanup);
  return Napi::Function::New(env, [handle](Info call) { (call[0].ToBoolean() ? uv_ref : uv_unref)(handle); });
}

}  // namespace

void ExportPolling(Napi::Object exports) {
  ExportInts<CreateEventfd>(exports, "createEventfd");
  ExportInts<SignalEventfd>(exports, "signalEventfd");
  ExportInts<DrainEventfd>(exports, "drainEventfd");
  ExportInts<CreateTimer>(exports, "createTimer");
  ExportInts<SetTimer>(exports, "setTimer");
  ExportInts<StoreTime>(exports, "storeTime");
  ExportInts<CreateEpoll>(exports, "createEpoll");
  ExportInts<ControlEpoll>(exports, "controlEpoll");
  ExportInts<WaitEpoll>(exports, "waitEpoll");
  exports["watchOnLoop"] = Napi::Function::New<WatchOnLoop>(exports.Env());
}

}  // namespace pipeloom
