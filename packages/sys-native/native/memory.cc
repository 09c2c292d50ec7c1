#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "sys.h"

namespace pipeloom {
namespace {

constexpr int kReserved = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;

// (size, base?) -> [ArrayBuffer, base]. With a base, it opens the arena that another thread reserved.
Napi::Value OpenArena(Info info) {
  Napi::Env env = info.Env();
  size_t size = Int(info, 0);
  bool lossless;
  void* base = info[1].IsBigInt() ? reinterpret_cast<void*>(info[1].As<Napi::BigInt>().Uint64Value(&lossless))
                                  : mmap(nullptr, size, PROT_NONE, kReserved, -1, 0);
  if (base == MAP_FAILED) return Napi::Number::New(env, -errno);
  ArenaOf(env) = {static_cast<char*>(base), size};
  auto result = Napi::Array::New(env, 2);
  result[0u] = Napi::ArrayBuffer::New(env, base, size);
  result[1u] = Napi::BigInt::New(env, reinterpret_cast<uint64_t>(base));
  return result;
}

int32_t Map(const Arena& arena, int32_t address, int32_t size, int protection, int flags, int fd, off_t at) {
  void* place = mmap(arena.At<char>(address, size), size, protection, flags | MAP_FIXED, fd, at);
  return place == MAP_FAILED ? -errno : 0;
}

int32_t MapShared(const Arena& arena, int32_t address, int32_t size, int32_t fd, int32_t offset) {
  return Map(arena, address, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, offset);
}

int32_t MapPrivate(const Arena& arena, int32_t address, int32_t size) {
  return Map(arena, address, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

// The range goes back to being reserved, so that nothing else in the process lands in it.
int32_t Unmap(const Arena& arena, int32_t address, int32_t size) {
  return Map(arena, address, size, PROT_NONE, kReserved, -1, 0);
}

int32_t Lock(const Arena& arena, int32_t address, int32_t size) {
  return OrErrno(mlock2(arena.At<char>(address, size), size, MLOCK_ONFAULT));
}

int32_t LockRange(Info info) {
  bool lossless;
  auto* start = reinterpret_cast<void*>(info[0].As<Napi::BigInt>().Uint64Value(&lossless));
  return OrErrno(mlock2(start, info[1].As<Napi::BigInt>().Uint64Value(&lossless), MLOCK_ONFAULT));
}

int32_t CreateMemfd(Info info) {
  int fd = memfd_create(Text(info, 0).c_str(), MFD_CLOEXEC | MFD_ALLOW_SEALING);
  if (fd < 0) return -errno;
  if (ftruncate(fd, Int(info, 1)) == 0 &&
      fcntl(fd, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) == 0) {
    return fd;
  }
  int error = errno;
  close(fd);
  return -error;
}

int32_t IsShrinkSealed(const Arena&, int32_t fd) {
  int seals = fcntl(fd, F_GET_SEALS);
  return seals >= 0 && (seals & F_SEAL_SHRINK) != 0;
}

int32_t PageSize(const Arena&) { return getpagesize(); }

}  // namespace

void ExportMemory(Napi::Object exports) {
  exports["openArena"] = Napi::Function::New<OpenArena>(exports.Env());
  ExportInts<MapShared>(exports, "mapShared");
  ExportInts<MapPrivate>(exports, "mapPrivate");
  ExportInts<Unmap>(exports, "unmap");
  ExportInts<Lock>(exports, "lock");
  Export<LockRange>(exports, "lockRange");
  Export<CreateMemfd>(exports, "createMemfd");
  ExportInts<IsShrinkSealed>(exports, "isShrinkSealed");
  ExportInts<PageSize>(exports, "pageSize");
}

}  // namespace pipeloom
