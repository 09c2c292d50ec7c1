// Does what systemd does for a socket unit: listens on a path, and runs a program once a client has come.
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

int main(int argc, char **argv) {
  struct sockaddr_un address = {AF_UNIX};
  char pid[16];
  strncpy(address.sun_path, argv[1], sizeof address.sun_path - 1);
  int fd = socket(AF_UNIX, SOCK_STREAM, 0);
  if (dup2(fd, 3) < 0 || bind(3, (void *)&address, sizeof address) || listen(3, 8)) return 1;
  puts("listening");
  fflush(stdout);
  poll(&(struct pollfd){3, POLLIN}, 1, -1);
  sprintf(pid, "%d", getpid());
  setenv("LISTEN_PID", pid, 1);
  setenv("LISTEN_FDS", "1", 1);
  return execv(argv[2], argv + 2);
}
