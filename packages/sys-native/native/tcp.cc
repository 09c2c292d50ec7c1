#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cstring>

#include "sys.h"

namespace pipeloom {
namespace {

void Enable(int fd, int level, int option) {
  int on = 1;
  setsockopt(fd, level, option, &on, sizeof on);
}

// Opens a socket and calls `use` on it with the numeric host and the port in arguments 0 and 1.
template <typename Use>
int32_t WithTcpSocket(Info info, Use use) {
  addrinfo hints = {}, *found;
  hints.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV;
  hints.ai_socktype = SOCK_STREAM;
  std::string host = Text(info, 0), port = std::to_string(Int(info, 1));
  if (getaddrinfo(host.c_str(), port.c_str(), &hints, &found) != 0) return -EINVAL;
  int32_t result = OrErrno(socket(found->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
  if (int fd = result; fd >= 0) {
    // An accepted socket inherits these from its listener.
    Enable(fd, IPPROTO_TCP, TCP_NODELAY);
    Enable(fd, SOL_SOCKET, SO_KEEPALIVE);
    if (!use(fd, *found)) {
      result = -errno;
      close(fd);
    }
  }
  freeaddrinfo(found);
  return result;
}

int32_t ListenTcp(Info info) {
  int backlog = Int(info, 2);
  return WithTcpSocket(info, [backlog](int fd, const addrinfo& address) {
    Enable(fd, SOL_SOCKET, SO_REUSEADDR);
    if (address.ai_family == AF_INET6) Enable(fd, IPPROTO_IPV6, IPV6_V6ONLY);
    return bind(fd, address.ai_addr, address.ai_addrlen) == 0 && listen(fd, backlog) == 0;
  });
}

int32_t ConnectTcp(Info info) {
  return WithTcpSocket(info, [](int fd, const addrinfo& address) {
    return connect(fd, address.ai_addr, address.ai_addrlen) == 0 || errno == EINPROGRESS;
  });
}

// Stores the peer's numeric host in argument 1 and returns its length.
int32_t PeerHost(Info info) {
  auto text = info[1].As<Napi::Uint8Array>();
  char* host = reinterpret_cast<char*>(text.Data());
  sockaddr_storage storage;
  auto* address = reinterpret_cast<sockaddr*>(&storage);
  socklen_t size = sizeof storage;
  if (getpeername(Int(info, 0), address, &size) < 0) return -errno;
  return getnameinfo(address, size, host, text.ByteLength(), nullptr, 0, NI_NUMERICHOST) == 0 ? strlen(host) : -EINVAL;
}

}  // namespace

void ExportTcp(Napi::Object exports) {
  Export<ListenTcp>(exports, "listenTcp");
  Export<ConnectTcp>(exports, "connectTcp");
  Export<PeerHost>(exports, "peerHost");
}

}  // namespace pipeloom
