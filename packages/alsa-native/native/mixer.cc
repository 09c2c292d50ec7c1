// alsa-lib's simple mixer, which joins a card's controls into the elements that amixer shows. A negative number in
// place of a result is an errno. An element is named by the arguments handle, name and index, since it can vanish.
#include "alsa.h"

namespace pipeloom {
namespace {

Slots<snd_mixer_t> mixers;

// The function for playback or for capture, by the fourth argument.
#define SIDE(before, after) \
  (Int(info, 3) ? snd::mixer_selem_##before##_capture_##after : snd::mixer_selem_##before##_playback_##after)

int Open(Info info) {
  snd_mixer_t* mixer;
  int result = snd::mixer_open(&mixer, 0);
  if (result < 0) return result;
  result = snd::mixer_attach(mixer, Text(info, 0).c_str());
  if (result >= 0) result = snd::mixer_selem_register(mixer, nullptr, nullptr);
  if (result >= 0) result = snd::mixer_load(mixer);
  if (result >= 0) result = mixers.Add(mixer);
  if (result < 0) snd::mixer_close(mixer);
  return result;
}

int Close(Info info) { return snd::mixer_close(mixers.Take(Int(info, 0))); }
int Refresh(Info info) { return snd::mixer_handle_events(mixers[Int(info, 0)]); }

int Reload(Info info) {
  snd::mixer_free(mixers[Int(info, 0)]);
  return snd::mixer_load(mixers[Int(info, 0)]);
}

int Descriptor(Info info) {
  pollfd descriptor;
  return snd::mixer_poll_descriptors(mixers[Int(info, 0)], &descriptor, 1) == 1 ? descriptor.fd : -ENOTSUP;
}

// Rows of name and index.
Napi::Value List(Info info) {
  auto rows = Napi::Array::New(info.Env());
  for (Simple* each = snd::mixer_first_elem(mixers[Int(info, 0)]); each; each = snd::mixer_elem_next(each))
    rows[rows.Length()] = ArrayOf(info.Env(), snd::mixer_selem_get_name(each), snd::mixer_selem_get_index(each));
  return rows;
}

template <auto Fn>
Napi::Value OnElement(Info info) {
  std::string name = Text(info, 1);
  unsigned index = Int(info, 2);
  for (Simple* each = snd::mixer_first_elem(mixers[Int(info, 0)]); each; each = snd::mixer_elem_next(each))
    if (name == snd::mixer_selem_get_name(each) && index == snd::mixer_selem_get_index(each))
      return Napi::Value::From(info.Env(), Fn(info, each));
  return Napi::Number::New(info.Env(), -ENOENT);
}

Napi::Value Describe(Info info, Simple* element) {
  auto found = Napi::Object::New(info.Env());
  auto channels = Napi::Array::New(info.Env());
  for (int channel = 0; channel <= snd::MIXER_SCHN_LAST; channel++)
    if (SIDE(has, channel)(element, channel)) channels[channels.Length()] = channel;
  found["channels"] = channels;
  found["hasSwitch"] = SIDE(has, switch)(element) != 0;
  found["isJoined"] = SIDE(has, volume_joined)(element) != 0;
  long min, max;
  if (SIDE(has, volume)(element) && SIDE(get, volume_range)(element, &min, &max) >= 0)
    found["range"] = ArrayOf(info.Env(), min, max);
  auto items = Napi::Array::New(info.Env());
  int count = snd::mixer_selem_is_enumerated(element) ? snd::mixer_selem_get_enum_items(element) : 0;
  char name[65] = {};
  for (int item = 0; item < count && snd::mixer_selem_get_enum_item_name(element, item, sizeof name - 1, name) >= 0; item++)
    items[item] = name;
  found["items"] = items;
  return found;
}

// A step or a level can be negative, so these give it in an array.
template <typename T>
Napi::Value Boxed(Info info, int result, const T& value) {
  if (result < 0) return Napi::Number::New(info.Env(), result);
  return ArrayOf(info.Env(), value);
}

Napi::Value GetVolume(Info info, Simple* element) {
  long step = 0;
  return Boxed(info, SIDE(get, volume)(element, Int(info, 4), &step), step);
}

Napi::Value Centibels(Info info, Simple* element) {
  long centibels = 0;
  return Boxed(info, SIDE(ask, vol_dB)(element, Int(info, 4), &centibels), centibels);
}

Napi::Value GetSwitch(Info info, Simple* element) {
  int on = 0;
  return Boxed(info, SIDE(get, switch)(element, Int(info, 4), &on), on);
}

Napi::Value GetItem(Info info, Simple* element) {
  unsigned item = 0;
  return Boxed(info, snd::mixer_selem_get_enum_item(element, Int(info, 4), &item), item);
}

int SetVolume(Info info, Simple* element) { return SIDE(set, volume)(element, Int(info, 4), Int(info, 5)); }
int SetSwitch(Info info, Simple* element) { return SIDE(set, switch_all)(element, Int(info, 4)); }
int SetItem(Info info, Simple* element) { return snd::mixer_selem_set_enum_item(element, Int(info, 4), Int(info, 5)); }

}  // namespace

void ExportMixer(Napi::Object exports) {
  Export<Open>(exports, "openMixer");
  Export<Close>(exports, "closeMixer");
  Export<Refresh>(exports, "refreshMixer");
  Export<Reload>(exports, "reloadMixer");
  Export<Descriptor>(exports, "mixerDescriptor");
  Export<List>(exports, "simpleElements");
  Export<OnElement<Describe>>(exports, "describeSimple");
  Export<OnElement<GetVolume>>(exports, "getVolume");
  Export<OnElement<SetVolume>>(exports, "setVolume");
  Export<OnElement<Centibels>>(exports, "centibels");
  Export<OnElement<GetSwitch>>(exports, "getSwitch");
  Export<OnElement<SetSwitch>>(exports, "setSwitch");
  Export<OnElement<GetItem>>(exports, "getItem");
  Export<OnElement<SetItem>>(exports, "setItem");
}

}  // namespace pipeloom
