// The kernel's side of /dev/snd, as a preloaded library. All of alsa-lib runs unchanged on top of it, with its card
// configs, plugins and UCM. The folder $MOCK_CARDS/N holds card N:
//
//   state      a `Card`, which all processes map. ../state-file.ts writes it, and has the same layout
//   trace      one line for each thing that has happened. ../trace.ts reads it
//   played-D   the samples of PCM device D that have been heard
//   events/    a FIFO for each control that has subscribed, which is also its descriptor
//   held-*     locked while a substream is open
#pragma once
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include <sound/asound.h>

enum { MAX_PCMS = 64, MAX_VALUES = 512, MAX_TLV_WORDS = 1024, MAX_ITEMS = 128, MAX_CHANNELS = 64, MAX_RATES = 32 };

typedef struct {
  int32_t device, stream, subdevices;
  // Errnos, or 0.
  int32_t open_error, prepare_error;
  // What is captured, in Hz and in millionths of full scale.
  int32_t tone_frequency, tone_peak;
  int32_t class;
  char id[64], name[80];
  uint32_t formats[2];
  // Rising, and ended by 0 unless they are full.
  uint32_t channels[MAX_CHANNELS], rates[MAX_RATES];
  char padding[456];
} PcmDevice;

typedef struct {
  struct snd_ctl_elem_id id;
  int32_t type, access, count, min, max, step;
  // Who has locked it.
  int32_t owner_pid, owner_fd;
  int32_t tlv_bytes, is_removed, padding[6];
  int32_t values[MAX_VALUES];
  uint32_t tlv[MAX_TLV_WORDS];
  char items[MAX_ITEMS][64];
} Element;

typedef struct {
  struct snd_ctl_card_info info;
  int32_t is_gone;
  // Errnos, or 0: of opening the control, and of reading or writing an element.
  int32_t open_error, value_error;
  int32_t element_count, pcm_count, capacity;
  // When the system was last suspended.
  double slept_at;
  char padding[104];
  PcmDevice pcms[MAX_PCMS];
  Element elements[];
} Card;

_Static_assert(sizeof(Card) == 512 + MAX_PCMS * 1024 && sizeof(Element) == 14464, "state-file.ts has these sizes");

typedef struct Stream Stream;

// An open file of /dev/snd.
typedef struct {
  int fd, number, trace_fd;
  // The timer has none.
  Card *card;
  size_t card_bytes;
  // Of a control: the name of its FIFO.
  char fifo[32];
  bool is_subscribed;
  // Of a PCM.
  Stream *stream;
} File;

// Results are errnos below zero. All of these run under one lock, which only `pause_briefly` lets go.

// calls.c
void pause_briefly(void);
void advance_all_streams(double time);
Stream *open_stream_like(const File *file, const PcmDevice *pcm);

// card.c
double now(void);
int real_open(const char *path, int flags, int mode);
int real_close(int fd);
// Valid until this thread's next call.
__attribute__((format(printf, 2, 3))) const char *path_in(const File *file, const char *format, ...);
__attribute__((format(printf, 3, 4))) void trace(const File *file, double time, const char *format, ...);
int attach_card(File *file);
void detach_card(File *file);
PcmDevice *find_pcm(Card *card, int device, int stream);
int describe_pcm(const File *file, struct snd_pcm_info *info);

// control.c
int open_control(File *file, int flags);
int control_ioctl(File *file, unsigned long request, void *data);
void close_control(File *file);
void announce(const File *file, const Element *element, unsigned mask);

// elements.c
Element *find_element(Card *card, struct snd_ctl_elem_id *id);
int element_ioctl(File *file, unsigned long request, void *data);
void unlock_elements(File *file);

// channel-maps.c
void reset_channel_map(const File *file, const PcmDevice *pcm, unsigned channels);
bool allows_channel_map(const Element *element, const int32_t *positions);

// refine.c
int refine(const PcmDevice *pcm, struct snd_pcm_hw_params *params);

// samples.c
int bits_of(int format);
double read_sample(int format, const uint8_t *from);
void write_sample(int format, uint8_t *to, double value);

// sharing.c
int open_timer(void);
int timer_ioctl(unsigned long request, void *data);

// stream.c and pcm.c
struct Stream {
  PcmDevice *pcm;
  int subdevice, held_fd, played_fd;
  // The files that have it open. One with O_APPEND joins another.
  int users;
  snd_pcm_state_t state;
  int format;
  unsigned channels, rate, frame_bytes;
  long period, size;
  uint8_t *buffer;
  struct snd_pcm_sw_params software;
  // In frames since it was prepared. They never reach the boundary.
  long hardware, application;
  // When it started, and the card's `slept_at` when it was prepared.
  double started, slept_at;
};

void trace_stream(const File *file, double time, const char *what);
long available(const Stream *stream);
void advance(File *file, double time);
void stop(File *file, snd_pcm_state_t state, double time, const char *why);
int open_pcm(File *file, int device, int direction, int flags);
int pcm_ioctl(File *file, unsigned long request, void *data);
short pcm_events(File *file);
void close_pcm(File *file);
