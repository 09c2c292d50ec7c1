#include <fcntl.h>
#include <grp.h>
#include <pwd.h>
#include <sched.h>
#include <sys/file.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "sys.h"

namespace pipeloom {
namespace {

int32_t Close(const Arena&, int32_t fd) { return OrErrno(close(fd)); }
int32_t Duplicate(const Arena&, int32_t fd) { return OrErrno(fcntl(fd, F_DUPFD_CLOEXEC, 3)); }
int32_t TryLock(const Arena&, int32_t fd) { return OrErrno(flock(fd, LOCK_EX | LOCK_NB)); }

int32_t SetNonBlocking(const Arena&, int32_t fd) {
  int flags = fcntl(fd, F_GETFL);
  return flags < 0 ? -errno : OrErrno(fcntl(fd, F_SETFL, flags | O_NONBLOCK));
}

int32_t SetRealtime(const Arena&, int32_t priority) {
  sched_param parameters = {priority};
  int policy = priority > 0 ? SCHED_FIFO : SCHED_OTHER;
  return OrErrno(sched_setscheduler(0, policy | SCHED_RESET_ON_FORK, &parameters));
}

int32_t RaiseRealtimeLimit(const Arena&) {
  rlimit limit;
  if (getrlimit(RLIMIT_RTPRIO, &limit) < 0) return -errno;
  limit.rlim_cur = limit.rlim_max;
  return setrlimit(RLIMIT_RTPRIO, &limit) < 0 ? -errno : limit.rlim_max > 99 ? 99 : limit.rlim_max;
}

int32_t SetAffinity(Info info) {
  auto cpus = info[0].As<Napi::Int32Array>();
  cpu_set_t set;
  CPU_ZERO(&set);
  for (size_t i = 0; i < cpus.ElementLength(); i++) CPU_SET(cpus[i], &set);
  return OrErrno(sched_setaffinity(0, sizeof set, &set));
}

// The kernel's sched_attr. Its header clashes with those of most C libraries.
struct SchedulingAttributes {
  uint32_t size, policy;
  uint64_t flags;
  int32_t nice;
  uint32_t priority;
  uint64_t runtime, deadline, period;
  uint32_t least_utilisation, most_utilisation;
};

int32_t SetUtilisationClamp(const Arena&, int32_t least, int32_t most) {
  constexpr uint64_t kKeepPolicyAndParameters = 0x18, kClampBoth = 0x60;
  SchedulingAttributes attributes = {};
  attributes.size = sizeof attributes;
  attributes.flags = kKeepPolicyAndParameters | kClampBoth;
  attributes.least_utilisation = least;
  attributes.most_utilisation = most;
  return OrErrno(syscall(SYS_sched_setattr, 0, &attributes, 0));
}

int32_t FlushDenormals(const Arena&) {
#if defined(__x86_64__)
  constexpr unsigned kFlushResultsAndInputs = 0x8040;
  __builtin_ia32_ldmxcsr(__builtin_ia32_stmxcsr() | kFlushResultsAndInputs);
  return 0;
#elif defined(__aarch64__)
  constexpr uint64_t kFlushToZero = 1 << 24;
  uint64_t control;
  asm volatile("mrs %0, fpcr" : "=r"(control));
  asm volatile("msr fpcr, %0" : : "r"(control | kFlushToZero));
  return 0;
#else
  return -ENOTSUP;
#endif
}

int32_t SetParentDeathSignal(const Arena&, int32_t signal) { return OrErrno(prctl(PR_SET_PDEATHSIG, signal)); }
int32_t SetThreadName(Info info) { return OrErrno(prctl(PR_SET_NAME, Text(info, 0).c_str())); }

int32_t MakeFifo(Info info) { return OrErrno(mkfifo(Text(info, 0).c_str(), 0666)); }

int32_t FindUser(Info info) {
  passwd* user = getpwnam(Text(info, 0).c_str());
  return user == nullptr ? -ENOENT : user->pw_uid;
}

int32_t FindGroup(Info info) {
  group* found = getgrnam(Text(info, 0).c_str());
  return found == nullptr ? -ENOENT : found->gr_gid;
}

}  // namespace

void ExportProcess(Napi::Object exports) {
  ExportInts<Close>(exports, "close");
  ExportInts<Duplicate>(exports, "duplicate");
  ExportInts<TryLock>(exports, "tryLock");
  ExportInts<SetNonBlocking>(exports, "setNonBlocking");
  ExportInts<SetRealtime>(exports, "setRealtime");
  ExportInts<RaiseRealtimeLimit>(exports, "raiseRealtimeLimit");
  Export<SetAffinity>(exports, "setAffinity");
  ExportInts<SetUtilisationClamp>(exports, "setUtilisationClamp");
  ExportInts<FlushDenormals>(exports, "flushDenormals");
  ExportInts<SetParentDeathSignal>(exports, "setParentDeathSignal");
  Export<SetThreadName>(exports, "setThreadName");
  Export<MakeFifo>(exports, "makeFifo");
  Export<FindUser>(exports, "findUser");
  Export<FindGroup>(exports, "findGroup");
}

}  // namespace pipeloom
