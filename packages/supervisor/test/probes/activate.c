// Does what systemd does for a socket unit and a service of Type=notify: activate SOCKET... -- PROGRAM ARGUMENT...
// It listens, runs the program once a client has come, and prints what the program sends to NOTIFY_SOCKET.
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

enum { MAX_SOCKETS = 8 };

static int bound(const char *path, int type) {
  struct sockaddr_un address = {AF_UNIX};
  strncpy(address.sun_path, path, sizeof address.sun_path - 1);
  int fd = socket(AF_UNIX, type, 0);
  if (bind(fd, (void *)&address, sizeof address)) perror(path), exit(1);
  return fd;
}

static void set_number(const char *name, int value) {
  char text[16];
  sprintf(text, "%d", value);
  setenv(name, text, 1);
}

int main(int argc, char **argv) {
  setvbuf(stdout, NULL, _IONBF, 0);
  struct pollfd sockets[MAX_SOCKETS];
  int count = 0;
  for (; count < MAX_SOCKETS && strcmp(argv[count + 1], "--"); count++) {
    sockets[count] = (struct pollfd){3 + count, POLLIN};
    if (dup2(bound(argv[count + 1], SOCK_STREAM), 3 + count) < 0 || listen(3 + count, 64)) return 1;
  }
  int news = bound(getenv("NOTIFY_SOCKET"), SOCK_DGRAM | SOCK_CLOEXEC);
  if (fork() == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    for (char text[256];;) printf("notified %.*s\n", (int)recv(news, text, sizeof text, 0), text);
  }
  puts("listening");
  poll(sockets, count, -1);
  set_number("LISTEN_PID", getpid());
  set_number("LISTEN_FDS", count);
  return execv(argv[count + 2], argv + count + 2);
}
