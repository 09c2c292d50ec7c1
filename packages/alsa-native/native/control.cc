// A card's control interface. A negative number in place of a result is an errno.
#include "alsa.h"

namespace pipeloom {
namespace {

// A value holds at most this many integers.
constexpr unsigned kMostValues = 128;

Slots<snd_ctl_t> controls;

template <typename... Values>
Napi::Array ArrayOf(Napi::Env env, Values... values) {
  auto array = Napi::Array::New(env);
  ((array[array.Length()] = Napi::Value::From(env, values)), ...);
  return array;
}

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
                 snd::ctl_card_info_get_name(card), snd::ctl_card_info_get_longname(card));
}

// Rows of the device number, 1 for capture, and the name.
Napi::Value Pcms(Info info) {
  snd_ctl_t* control = controls[Int(info, 0)];
  auto rows = Napi::Array::New(info.Env());
  ON_STACK(pcm, pcm_info);
  for (int device = -1; snd::ctl_pcm_next_device(control, &device) >= 0 && device >= 0;) {
    for (int stream : {0, 1}) {
      snd::pcm_info_set_device(pcm, device);
      snd::pcm_info_set_stream(pcm, stream);
      if (snd::ctl_pcm_info(control, pcm) < 0) continue;
      rows[rows.Length()] = ArrayOf(info.Env(), device, stream, snd::pcm_info_get_name(pcm));
    }
  }
  return rows;
}

// The switches and the integers, as rows of id, name, number of values, least and most.
Napi::Value Elements(Info info) {
  snd_ctl_t* control = controls[Int(info, 0)];
  auto rows = Napi::Array::New(info.Env());
  ON_STACK(list, ctl_elem_list);
  ON_STACK(element, ctl_elem_info);
  // The first call only counts.
  if (snd::ctl_elem_list(control, list) < 0) return rows;
  if (snd::ctl_elem_list_alloc_space(list, snd::ctl_elem_list_get_count(list)) < 0) return rows;
  unsigned used = snd::ctl_elem_list(control, list) < 0 ? 0 : snd::ctl_elem_list_get_used(list);
  for (unsigned index = 0; index < used; index++) {
    unsigned id = snd::ctl_elem_list_get_numid(list, index);
    snd::ctl_elem_info_set_numid(element, id);
    if (snd::ctl_elem_info(control, element) < 0) continue;
    int type = snd::ctl_elem_info_get_type(element);
    if (type != snd::CTL_ELEM_TYPE_BOOLEAN && type != snd::CTL_ELEM_TYPE_INTEGER) continue;
    // alsa-lib aborts if it is asked for the range of anything but an integer.
    bool ranged = type == snd::CTL_ELEM_TYPE_INTEGER;
    rows[rows.Length()] = ArrayOf(info.Env(), id, snd::ctl_elem_info_get_name(element), snd::ctl_elem_info_get_count(element),
                                  ranged ? snd::ctl_elem_info_get_min(element) : 0, ranged ? snd::ctl_elem_info_get_max(element) : 1);
  }
  snd::ctl_elem_list_free_space(list);
  return rows;
}

// Reads or writes the values of an element. Switches are stored as integers too.
template <bool kWrite>
int Access(Info info) {
  snd_ctl_t* control = controls[Int(info, 0)];
  auto values = info[2].As<Napi::Int32Array>();
  if (values.ElementLength() > kMostValues) return -EINVAL;
  ON_STACK(value, ctl_elem_value);
  snd::ctl_elem_value_set_numid(value, Int(info, 1));
  for (unsigned at = 0; kWrite && at < values.ElementLength(); at++) snd::ctl_elem_value_set_integer(value, at, values[at]);
  int result = (kWrite ? snd::ctl_elem_write : snd::ctl_elem_read)(control, value);
  for (unsigned at = 0; !kWrite && at < values.ElementLength(); at++) values[at] = snd::ctl_elem_value_get_integer(value, at);
  return result;
}

// Between steps and hundredths of a dB, rounding up. Undefined where the element tells no scale.
template <bool kToDecibels>
Napi::Value Convert(Info info) {
  snd_ctl_t* control = controls[Int(info, 0)];
  ON_STACK(id, ctl_elem_id);
  snd::ctl_elem_id_set_numid(id, Int(info, 1));
  long converted;
  int result = kToDecibels ? snd::ctl_convert_to_dB(control, id, Int(info, 2), &converted)
                           : snd::ctl_convert_from_dB(control, id, Int(info, 2), &converted, 1);
  return result < 0 ? info.Env().Undefined() : Napi::Number::New(info.Env(), converted);
}

}  // namespace

void ExportControl(Napi::Object exports) {
  Export<Open>(exports, "openControl");
  Export<Close>(exports, "closeControl");
  Export<Descriptor>(exports, "descriptor");
  Export<DrainEvents>(exports, "drainEvents");
  Export<Identity>(exports, "identity");
  Export<Pcms>(exports, "pcms");
  Export<Elements>(exports, "elements");
  Export<Access<false>>(exports, "read");
  Export<Access<true>>(exports, "write");
  Export<Convert<true>>(exports, "toCentibels");
  Export<Convert<false>>(exports, "fromCentibels");
}

}  // namespace pipeloom
