// Negative results are errnos, as alsa-lib gives them.
#include <cstdlib>
#include <vector>

#include "alsa.h"

#define CHECK(call) \
  if (int result = (call); result < 0) return result

namespace pipeloom {
namespace {

struct Pcm {
  snd_pcm_t* handle;
  bool captures;
  bool mapped = false;
  int frame_bytes = 0;
  // For `Reorder`: the channel from which each is taken.
  std::vector<uint8_t> order = {};
};

Slots<Pcm> pcms;

int Open(Info info) {
  // Our own converter is better than those of the plug layer.
  constexpr int kMode = snd::PCM_NONBLOCK | snd::PCM_NO_AUTO_RESAMPLE | snd::PCM_NO_AUTO_CHANNELS |
                        snd::PCM_NO_AUTO_FORMAT;
  snd_pcm_t* handle;
  CHECK(snd::pcm_open(&handle, Text(info, 0).c_str(), Int(info, 1), kMode | (Int(info, 2) ? 0 : snd::PCM_NO_SOFTVOL)));
  auto* pcm = new Pcm{handle, Int(info, 1) != 0};
  int slot = pcms.Add(pcm);
  if (slot < 0) snd::pcm_close(handle), delete pcm;
  return slot;
}

int Close(Info info) {
  Pcm* pcm = pcms.Take(Int(info, 0));
  int result = snd::pcm_close(pcm->handle);
  delete pcm;
  return result;
}

// The arguments are a handle, mmap or not, a format, channels and a rate. An empty or zero one allows any.
int Narrow(Info info, Hw* hw) {
  snd_pcm_t* handle = pcms[Int(info, 0)]->handle;
  std::string format = Text(info, 2);
  CHECK(snd::pcm_hw_params_any(handle, hw));
  int access = Int(info, 1) ? snd::PCM_ACCESS_MMAP_INTERLEAVED : snd::PCM_ACCESS_RW_INTERLEAVED;
  CHECK(snd::pcm_hw_params_set_access(handle, hw, access));
  if (!format.empty()) {
    int value = snd::pcm_format_value(format.c_str());
    CHECK(value < 0 ? -EINVAL : snd::pcm_hw_params_set_format(handle, hw, value));
  }
  if (Int(info, 3) > 0) CHECK(snd::pcm_hw_params_set_channels(handle, hw, Int(info, 3)));
  if (Int(info, 4) > 0) CHECK(snd::pcm_hw_params_set_rate(handle, hw, Int(info, 4), 0));
  return 0;
}

int Test(Info info) {
  ON_STACK(hw, pcm_hw_params);
  return Narrow(info, hw);
}

// After the arguments of `Narrow`: the bytes of a frame, and an array of the period and the buffer size to aim for.
// That gets those which were granted, and whether the position moves only by whole periods.
int Configure(Info info) {
  Pcm* pcm = pcms[Int(info, 0)];
  auto sizes = info[6].As<Napi::Int32Array>();
  if (sizes.ElementLength() < 3) return -EINVAL;
  Frames period = sizes[0], buffer = sizes[1], boundary;
  int direction = 0;
  ON_STACK(hw, pcm_hw_params);
  CHECK(Narrow(info, hw));
  CHECK(snd::pcm_hw_params_set_period_size_near(pcm->handle, hw, &period, &direction));
  CHECK(snd::pcm_hw_params_set_buffer_size_near(pcm->handle, hw, &buffer));
  CHECK(snd::pcm_hw_params(pcm->handle, hw));

  // A threshold that is never reached leaves the start to `Start`.
  ON_STACK(sw, pcm_sw_params);
  CHECK(snd::pcm_sw_params_current(pcm->handle, sw));
  CHECK(snd::pcm_sw_params_get_boundary(sw, &boundary));
  CHECK(snd::pcm_sw_params_set_start_threshold(pcm->handle, sw, boundary));
  CHECK(snd::pcm_sw_params(pcm->handle, sw));
  pcm->mapped = Int(info, 1) != 0;
  pcm->frame_bytes = Int(info, 5);
  sizes[0] = period;
  sizes[1] = buffer;
  sizes[2] = snd::pcm_hw_params_is_batch(hw);
  return 0;
}

int EnableTimestamps(Info info) {
  snd_pcm_t* handle = pcms[Int(info, 0)]->handle;
  ON_STACK(sw, pcm_sw_params);
  CHECK(snd::pcm_sw_params_current(handle, sw));
  CHECK(snd::pcm_sw_params_set_tstamp_mode(handle, sw, snd::PCM_TSTAMP_ENABLE));
  CHECK(snd::pcm_sw_params_set_tstamp_type(handle, sw, snd::PCM_TSTAMP_TYPE_MONOTONIC));
  return snd::pcm_sw_params(handle, sw);
}

// Only the kernel's descriptor wakes once in each period. Those of plugins have meanings of their own.
int Descriptor(Info info) {
  snd_pcm_t* handle = pcms[Int(info, 0)]->handle;
  pollfd descriptor;
  bool usable = snd::pcm_type(handle) == snd::PCM_TYPE_HW && snd::pcm_poll_descriptors(handle, &descriptor, 1) == 1;
  return usable ? descriptor.fd : -ENOTSUP;
}

// The card or -1, the device, the subdevice, the class, the subclass, the id, the name and the subdevice's name.
Napi::Value Identity(Info info) {
  ON_STACK(pcm, pcm_info);
  if (int result = snd::pcm_info(pcms[Int(info, 0)]->handle, pcm); result < 0) return Napi::Number::New(info.Env(), result);
  return ArrayOf(info.Env(), snd::pcm_info_get_card(pcm), snd::pcm_info_get_device(pcm),
                 snd::pcm_info_get_subdevice(pcm), snd::pcm_info_get_class(pcm), snd::pcm_info_get_subclass(pcm),
                 snd::pcm_info_get_id(pcm), snd::pcm_info_get_name(pcm), snd::pcm_info_get_subdevice_name(pcm));
}

// Names with spaces between them, or nothing.
std::string Print(const snd_pcm_chmap_t* map) {
  char text[1024] = "";
  return map != nullptr && snd::pcm_chmap_print(map, sizeof text, text) >= 0 ? text : "";
}

Napi::Value ChannelMaps(Info info) {
  auto texts = Napi::Array::New(info.Env());
  snd_pcm_chmap_query_t** maps = snd::pcm_query_chmaps(pcms[Int(info, 0)]->handle);
  for (unsigned index = 0; maps != nullptr && maps[index] != nullptr; index++) texts[index] = Print(&maps[index]->map);
  snd::pcm_free_chmaps(maps);
  return texts;
}

std::string ChannelMap(Info info) {
  snd_pcm_chmap_t* map = snd::pcm_get_chmap(pcms[Int(info, 0)]->handle);
  std::string text = Print(map);
  std::free(map);
  return text;
}

int SetChannelMap(Info info) {
  snd_pcm_t* handle = pcms[Int(info, 0)]->handle;
  snd_pcm_chmap_t* map = snd::pcm_chmap_parse_string(Text(info, 1).c_str());
  int result = map == nullptr ? -EINVAL : snd::pcm_set_chmap(handle, map);
  std::free(map);
  return result;
}

constexpr int kMostFrameBytes = 512;

int SetOrder(Info info) {
  Pcm* pcm = pcms[Int(info, 0)];
  auto given = info[1].As<Napi::Uint8Array>();
  std::vector<uint8_t> order(given.Data(), given.Data() + given.ElementLength());
  if (pcm->frame_bytes > kMostFrameBytes) return -EINVAL;
  for (size_t from : order)
    if (from >= order.size()) return -EINVAL;
  pcm->order = order;
  return 0;
}

// The data thread calls the functions below.

int32_t Prepare(const Arena&, int32_t slot) { return snd::pcm_prepare(pcms[slot]->handle); }
int32_t Drop(const Arena&, int32_t slot) { return snd::pcm_drop(pcms[slot]->handle); }
int32_t Avail(const Arena&, int32_t slot) { return snd::pcm_avail(pcms[slot]->handle); }

// Some plugins start by themselves, whatever the threshold.
int32_t Start(const Arena&, int32_t slot) {
  snd_pcm_t* handle = pcms[slot]->handle;
  return snd::pcm_state(handle) == snd::PCM_STATE_RUNNING ? 0 : snd::pcm_start(handle);
}

int32_t Delay(const Arena&, int32_t slot) {
  long frames;
  CHECK(snd::pcm_delay(pcms[slot]->handle, &frames));
  return frames < 0 ? 0 : frames;
}

int32_t PositionAge(const Arena&, int32_t slot, int32_t rate) {
  Frames avail;
  timespec then, now;
  CHECK(snd::pcm_htimestamp(pcms[slot]->handle, &avail, &then));
  clock_gettime(CLOCK_MONOTONIC, &now);
  double seconds = (now.tv_sec - then.tv_sec) + (now.tv_nsec - then.tv_nsec) * 1e-9;
  return seconds >= 0 && seconds < 1 ? static_cast<int32_t>(seconds * rate) : -ERANGE;
}

int32_t Reorder(const Arena& arena, int32_t slot, int32_t address, int32_t frames) {
  const Pcm& pcm = *pcms[slot];
  char* frame = arena.At<char>(address, int64_t{frames} * pcm.frame_bytes);
  const size_t channels = pcm.order.size(), size = channels == 0 ? 0 : pcm.frame_bytes / channels;
  char before[kMostFrameBytes];
  for (int done = 0; done < frames; done++, frame += pcm.frame_bytes) {
    std::memcpy(before, frame, channels * size);
    for (size_t to = 0; to < channels; to++) std::memcpy(frame + to * size, before + pcm.order[to] * size, size);
  }
  return 0;
}

int32_t Transfer(const Arena& arena, int32_t slot, int32_t address, int32_t frames) {
  const Pcm& pcm = *pcms[slot];
  char* samples = arena.At<char>(address, int64_t{frames} * pcm.frame_bytes);
  if (pcm.captures) return (pcm.mapped ? snd::pcm_mmap_readi : snd::pcm_readi)(pcm.handle, samples, frames);
  return (pcm.mapped ? snd::pcm_mmap_writei : snd::pcm_writei)(pcm.handle, samples, frames);
}

}  // namespace

void ExportPcm(Napi::Object exports) {
  Export<Open>(exports, "openPcm");
  Export<Close>(exports, "closePcm");
  Export<Test>(exports, "test");
  Export<Configure>(exports, "configure");
  Export<EnableTimestamps>(exports, "enableTimestamps");
  Export<Descriptor>(exports, "pcmDescriptor");
  Export<Identity>(exports, "pcmIdentity");
  Export<ChannelMaps>(exports, "channelMaps");
  Export<ChannelMap>(exports, "channelMap");
  Export<SetChannelMap>(exports, "setChannelMap");
  Export<SetOrder>(exports, "setOrder");
  ExportInts<Reorder>(exports, "reorder");
  ExportInts<PositionAge>(exports, "positionAge");
  ExportInts<Prepare>(exports, "prepare");
  ExportInts<Start>(exports, "start");
  ExportInts<Drop>(exports, "drop");
  ExportInts<Avail>(exports, "avail");
  ExportInts<Delay>(exports, "delay");
  ExportInts<Transfer>(exports, "transfer");
}

}  // namespace pipeloom
