// One JACK client works the transport and freewheels, and a second one tells what it sees.
#include <jack/jack.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

static atomic_int freewheeling, cycles;
static int process(jack_nframes_t frames, void *data) { cycles++; return 0; }
static void freewheel(int starting, void *data) { freewheeling = starting; }

#define AWAIT(condition, text) do { while (!(condition)) usleep(1000); puts(text); } while (0)

int main(void) {
  jack_client_t *actor = jack_client_open("actor", JackNoStartServer, NULL);
  jack_client_t *watcher = jack_client_open("watcher", JackNoStartServer, NULL);
  if (!actor || !watcher) return 1;
  jack_set_process_callback(actor, process, NULL);
  jack_set_process_callback(watcher, process, NULL);
  jack_set_freewheel_callback(watcher, freewheel, NULL);
  if (jack_activate(actor) || jack_activate(watcher)) return 1;
  while (cycles < 4) usleep(1000);

  jack_position_t position;
  jack_transport_start(actor);
  AWAIT(jack_transport_query(watcher, &position) == JackTransportRolling && position.frame > 2048, "rolling");
  jack_transport_stop(actor);
  AWAIT(jack_transport_query(watcher, &position) == JackTransportStopped, "stopped");
  jack_transport_locate(actor, 96000);
  AWAIT(jack_transport_query(watcher, &position) == JackTransportStopped && position.frame == 96000, "at 96000");

  // In real time, so many cycles would take minutes.
  jack_set_freewheel(actor, 1);
  int goal = cycles + 20000;
  AWAIT(freewheeling && cycles > goal, "freewheeling");
  jack_set_freewheel(actor, 0);
  AWAIT(!freewheeling, "back");
  jack_client_close(actor);
  jack_client_close(watcher);
  return 0;
}
