#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <cstring>

#include "sys.h"

namespace pipeloom {
namespace {

// The kernel's SCM_MAX_FD.
constexpr size_t kMaxDescriptors = 253;
constexpr int kSocketFlags = SOCK_CLOEXEC | SOCK_NONBLOCK;

// Opens a socket and calls `use` on it with the address in argument 0. A leading @ names an abstract socket.
template <typename Use>
int32_t WithUnixSocket(Info info, Use use, int type = SOCK_STREAM) {
  std::string path = Text(info, 0);
  sockaddr_un address = {AF_UNIX, {}};
  if (path.size() >= sizeof address.sun_path) return -ENAMETOOLONG;
  memcpy(address.sun_path, path.data(), path.size());
  if (address.sun_path[0] == '@') address.sun_path[0] = '\0';
  int fd = socket(AF_UNIX, type | kSocketFlags, 0);
  if (fd < 0) return -errno;
  if (use(fd, reinterpret_cast<sockaddr*>(&address), offsetof(sockaddr_un, sun_path) + path.size())) return fd;
  int error = errno;
  close(fd);
  return -error;
}

int32_t ListenUnix(Info info) {
  int backlog = Int(info, 1);
  return WithUnixSocket(info, [backlog](int fd, sockaddr* address, socklen_t size) {
    return bind(fd, address, size) == 0 && listen(fd, backlog) == 0;
  });
}

template <int kType>
int32_t ConnectUnix(Info info) {
  auto use = [](int fd, sockaddr* to, socklen_t size) { return connect(fd, to, size) == 0; };
  return WithUnixSocket(info, use, kType);
}

int32_t Accept(const Arena&, int32_t fd) { return OrErrno(accept4(fd, nullptr, nullptr, kSocketFlags)); }

int32_t SocketPair(Info info) {
  return OrErrno(socketpair(AF_UNIX, SOCK_STREAM | kSocketFlags, 0, info[0].As<Napi::Int32Array>().Data()));
}

int32_t PeerCredentials(Info info) {
  socklen_t size = sizeof(ucred);
  return OrErrno(getsockopt(Int(info, 0), SOL_SOCKET, SO_PEERCRED, info[1].As<Napi::Int32Array>().Data(), &size));
}

int32_t PeerLabel(Info info) {
  auto label = info[1].As<Napi::Uint8Array>();
  socklen_t size = label.ByteLength();
  return getsockopt(Int(info, 0), SOL_SOCKET, SO_PEERSEC, label.Data(), &size) < 0 ? -errno : size;
}

// The bytes that arguments 1 to 3 name: an array, a start and an end.
iovec Span(Info info) {
  auto bytes = info[1].As<Napi::Uint8Array>();
  int32_t start = Int(info, 2), end = Int(info, 3);
  if (start < 0 || end < start || static_cast<size_t>(end) > bytes.ByteLength()) {
    throw Napi::RangeError::New(info.Env(), "range outside the buffer");
  }
  return {bytes.Data() + start, static_cast<size_t>(end - start)};
}

int32_t Send(Info info) {
  iovec span = Span(info);
  msghdr message = {};
  message.msg_iov = &span;
  message.msg_iovlen = 1;
  alignas(cmsghdr) char control[CMSG_SPACE(kMaxDescriptors * sizeof(int))];
  if (info[4].IsTypedArray()) {
    auto fds = info[4].As<Napi::Int32Array>();
    if (fds.ElementLength() > kMaxDescriptors) return -EINVAL;
    message.msg_control = control;
    message.msg_controllen = CMSG_SPACE(fds.ByteLength());
    memset(control, 0, message.msg_controllen);
    cmsghdr* header = CMSG_FIRSTHDR(&message);
    *header = {CMSG_LEN(fds.ByteLength()), SOL_SOCKET, SCM_RIGHTS};
    memcpy(CMSG_DATA(header), fds.Data(), fds.ByteLength());
  }
  return OrErrno(sendmsg(Int(info, 0), &message, MSG_NOSIGNAL | MSG_DONTWAIT));
}

// Argument 4, where given, gets the number of descriptors, whether some were cut off, and the descriptors.
// Without it the kernel closes any that arrive.
int32_t Receive(Info info) {
  iovec span = Span(info);
  if (!info[4].IsTypedArray()) return OrErrno(recv(Int(info, 0), span.iov_base, span.iov_len, MSG_DONTWAIT));
  auto out = info[4].As<Napi::Int32Array>();
  if (out.ElementLength() < kMaxDescriptors + 2) return -EINVAL;
  alignas(cmsghdr) char control[CMSG_LEN(kMaxDescriptors * sizeof(int))];
  msghdr message = {nullptr, 0, &span, 1, control, sizeof control, 0};
  ssize_t size = recvmsg(Int(info, 0), &message, MSG_DONTWAIT | MSG_CMSG_CLOEXEC);
  if (size < 0) return -errno;
  out[0] = 0;
  out[1] = (message.msg_flags & MSG_CTRUNC) != 0;
  for (cmsghdr* header = CMSG_FIRSTHDR(&message); header != nullptr; header = CMSG_NXTHDR(&message, header)) {
    if (header->cmsg_level != SOL_SOCKET || header->cmsg_type != SCM_RIGHTS) continue;
    size_t bytes = header->cmsg_len - CMSG_LEN(0);
    memcpy(out.Data() + 2 + out[0], CMSG_DATA(header), bytes);
    out[0] += bytes / sizeof(int);
  }
  return size;
}

}  // namespace

void ExportSockets(Napi::Object exports) {
  Export<ListenUnix>(exports, "listenUnix");
  Export<ConnectUnix<SOCK_STREAM>>(exports, "connectUnix");
  Export<ConnectUnix<SOCK_DGRAM>>(exports, "connectDatagram");
  ExportInts<Accept>(exports, "accept");
  Export<SocketPair>(exports, "socketPair");
  Export<PeerCredentials>(exports, "peerCredentials");
  Export<PeerLabel>(exports, "peerLabel");
  Export<Send>(exports, "send");
  Export<Receive>(exports, "receive");
}

}  // namespace pipeloom
