#include <fcntl.h>
#include <grp.h>
#include <pwd.h>
#include <sched.h>
#include <sys/file.h>
#include <sys/prctl.h>
#include <sys/stat.h>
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
  ExportInts<SetParentDeathSignal>(exports, "setParentDeathSignal");
  Export<SetThreadName>(exports, "setThreadName");
  Export<MakeFifo>(exports, "makeFifo");
  Export<FindUser>(exports, "findUser");
  Export<FindGroup>(exports, "findGroup");
}

}  // namespace pipeloom
