// A card's control interface. A negative number in place of a result is an errno.
#include "alsa.h"

namespace pipeloom {
namespace {

// What a value can hold.
constexpr unsigned kMostIntegers = 128, kMostBytes = 512;

Slots<snd_ctl_t> controls;

int Open(Info info) {
  snd_ctl_t* control;
  int result = snd::ctl_open(&control, Text(info, 0).c_str(), snd::CTL_NONBLOCK);
  if (result < 0) return result;
  result = snd::ctl_subscribe_events(control, 1);
  if (result >= 0) result = controls.Add(control);
  if (result < 0) snd::ctl_close(control);
  return result;
}

int Close(Info info) { return snd::ctl_close(controls.Take(Int(info, 0))); }

int Descriptor(Info info) {
  pollfd descriptor;
  return snd::ctl_poll_descriptors(controls[Int(info, 0)], &descriptor, 1) == 1 ? descriptor.fd : -ENOTSUP;
}

// Reads all events that wait. It fails once the card has gone.
int DrainEvents(Info info) {
  ON_STACK(event, ctl_event);
  int result;
  while ((result = snd::ctl_read(controls[Int(info, 0)], event)) > 0) continue;
  return result == -EAGAIN ? 0 : result;
}

Napi::Value Identity(Info info) {
  ON_STACK(card, ctl_card_info);
  if (int result = snd::ctl_card_info(controls[Int(info, 0)], card); result < 0) return Napi::Number::New(info.Env(), result);
  return ArrayOf(info.Env(), snd::ctl_card_info_get_id(card), snd::ctl_card_info_get_driver(card),
                 snd::ctl_card_info_get_name(card), snd::ctl_card_info_get_longname(card),
                 snd::ctl_card_info_get_mixername(card), snd::ctl_card_info_get_components(card));
}

// Rows of the device number, 1 for capture, the name, the id and the number of subdevices.
Napi::Value Pcms(Info info) {
  snd_ctl_t* control = controls[Int(info, 0)];
  auto rows = Napi::Array::New(info.Env());
  ON_STACK(pcm, pcm_info);
  for (int device = -1; snd::ctl_pcm_next_device(control, &device) >= 0 && device >= 0;) {
    for (int stream : {0, 1}) {
      snd::pcm_info_set_device(pcm, device);
      snd::pcm_info_set_stream(pcm, stream);
      if (snd::ctl_pcm_info(control, pcm) < 0) continue;
      rows[rows.Length()] = ArrayOf(info.Env(), device, stream, snd::pcm_info_get_name(pcm),
                                    snd::pcm_info_get_id(pcm), snd::pcm_info_get_subdevices_count(pcm),
                                    snd::pcm_info_get_subdevice_name(pcm), snd::pcm_info_get_class(pcm),
                                    snd::pcm_info_get_subclass(pcm));
    }
  }
  return rows;
}

// The ids of all elements.
Napi::Value Elements(Info info) {
  snd_ctl_t* control = controls[Int(info, 0)];
  auto ids = Napi::Array::New(info.Env());
  ON_STACK(list, ctl_elem_list);
  // The first call only counts.
  if (snd::ctl_elem_list(control, list) < 0) return ids;
  if (snd::ctl_elem_list_alloc_space(list, snd::ctl_elem_list_get_count(list)) < 0) return ids;
  unsigned used = snd::ctl_elem_list(control, list) < 0 ? 0 : snd::ctl_elem_list_get_used(list);
  for (unsigned index = 0; index < used; index++) ids[index] = snd::ctl_elem_list_get_numid(list, index);
  snd::ctl_elem_list_free_space(list);
  return ids;
}

// alsa-lib aborts if it is asked for the range or the items of an element of another type.
Napi::Value Describe(Info info) {
  snd_ctl_t* control = controls[Int(info, 0)];
  ON_STACK(element, ctl_elem_info);
  snd::ctl_elem_info_set_numid(element, Int(info, 1));
  if (int result = snd::ctl_elem_info(control, element); result < 0) return Napi::Number::New(info.Env(), result);
  int type = snd::ctl_elem_info_get_type(element);
  auto found = Napi::Object::New(info.Env());
  found["name"] = snd::ctl_elem_info_get_name(element);
  found["type"] = type;
  found["interface"] = snd::ctl_elem_info_get_interface(element);
  found["device"] = snd::ctl_elem_info_get_device(element);
  found["subdevice"] = snd::ctl_elem_info_get_subdevice(element);
  found["index"] = snd::ctl_elem_info_get_index(element);
  found["count"] = snd::ctl_elem_info_get_count(element);
  found["isReadable"] = snd::ctl_elem_info_is_readable(element) != 0;
  found["isWritable"] = snd::ctl_elem_info_is_writable(element) != 0;
  found["isUser"] = snd::ctl_elem_info_is_user(element) != 0;
  found["hasTlv"] = snd::ctl_elem_info_is_tlv_readable(element) != 0;
  if (type == snd::CTL_ELEM_TYPE_INTEGER)
    found["range"] = ArrayOf(info.Env(), snd::ctl_elem_info_get_min(element), snd::ctl_elem_info_get_max(element));
  auto items = Napi::Array::New(info.Env());
  unsigned count = type == snd::CTL_ELEM_TYPE_ENUMERATED ? snd::ctl_elem_info_get_items(element) : 0;
  for (unsigned item = 0; item < count; item++) {
    snd::ctl_elem_info_set_item(element, item);
    if (snd::ctl_elem_info(control, element) < 0) break;
    items[item] = snd::ctl_elem_info_get_item_name(element);
  }
  found["items"] = items;
  return found;
}

// How an element stores its values. A switch is an integer, and the IEC 958 status is bytes.
enum Storage { kIntegers, kItems, kBytes };

// The arguments are a handle, an id, a `Storage` and the values.
template <bool kWrite>
int Access(Info info) {
  snd_ctl_t* control = controls[Int(info, 0)];
  int storage = Int(info, 2);
  auto values = info[3].As<Napi::Int32Array>();
  if (values.ElementLength() > (storage == kBytes ? kMostBytes : kMostIntegers)) return -EINVAL;
  ON_STACK(value, ctl_elem_value);
  snd::ctl_elem_value_set_numid(value, Int(info, 1));
  for (unsigned at = 0; kWrite && at < values.ElementLength(); at++) {
    if (storage == kBytes) snd::ctl_elem_value_set_byte(value, at, values[at]);
    else if (storage == kItems) snd::ctl_elem_value_set_enumerated(value, at, values[at]);
    else snd::ctl_elem_value_set_integer(value, at, values[at]);
  }
  int result = (kWrite ? snd::ctl_elem_write : snd::ctl_elem_read)(control, value);
  for (unsigned at = 0; !kWrite && at < values.ElementLength(); at++) {
    if (storage == kBytes) values[at] = snd::ctl_elem_value_get_byte(value, at);
    else if (storage == kItems) values[at] = snd::ctl_elem_value_get_enumerated(value, at);
    else values[at] = snd::ctl_elem_value_get_integer(value, at);
  }
  return result;
}

int ReadTlv(Info info) {
  ON_STACK(id, ctl_elem_id);
  snd::ctl_elem_id_set_numid(id, Int(info, 1));
  auto words = info[2].As<Napi::Uint32Array>();
  return snd::ctl_elem_tlv_read(controls[Int(info, 0)], id, words.Data(), words.ByteLength());
}

// A step in hundredths of a dB. Undefined where the element tells no scale.
Napi::Value ToCentibels(Info info) {
  ON_STACK(id, ctl_elem_id);
  snd::ctl_elem_id_set_numid(id, Int(info, 1));
  long centibels;
  int result = snd::ctl_convert_to_dB(controls[Int(info, 0)], id, Int(info, 2), &centibels);
  return result < 0 ? info.Env().Undefined() : Napi::Number::New(info.Env(), centibels);
}

int ForgetConfig(Info) { return snd::config_update_free_global(); }

}  // namespace

void ExportControl(Napi::Object exports) {
  Export<ForgetConfig>(exports, "forgetConfig");
  Export<Open>(exports, "openControl");
  Export<Close>(exports, "closeControl");
  Export<Descriptor>(exports, "descriptor");
  Export<DrainEvents>(exports, "drainEvents");
  Export<Identity>(exports, "identity");
  Export<Pcms>(exports, "pcms");
  Export<Elements>(exports, "elements");
  Export<Describe>(exports, "describe");
  Export<ReadTlv>(exports, "readTlv");
  Export<Access<false>>(exports, "read");
  Export<Access<true>>(exports, "write");
  Export<ToCentibels>(exports, "toCentibels");
}

}  // namespace pipeloom
