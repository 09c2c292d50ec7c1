// alsa-lib's use case manager. A negative number in place of a result is an errno.
#include <cstdlib>

#include "alsa.h"

namespace pipeloom {
namespace {

Slots<snd_use_case_mgr_t> managers;

bool HasUcm(Info) {
#define IS_THERE(result, name, ...) &&snd::name != nullptr
  return true ALSA_UCM_FUNCTIONS(IS_THERE);
}

int Open(Info info) {
  snd_use_case_mgr_t* manager;
  int result = snd::use_case_mgr_open(&manager, Text(info, 0).c_str());
  if (result < 0) return result;
  result = managers.Add(manager);
  if (result < 0) snd::use_case_mgr_close(manager);
  return result;
}

int Close(Info info) { return snd::use_case_mgr_close(managers.Take(Int(info, 0))); }

Napi::Value Get(Info info) {
  const char* value = nullptr;
  int result = snd::use_case_get(managers[Int(info, 0)], Text(info, 1).c_str(), &value);
  if (result < 0) return Napi::Number::New(info.Env(), result);
  auto text = Napi::String::New(info.Env(), value ? value : "");
  std::free(const_cast<char*>(value));
  return text;
}

Napi::Value List(Info info) {
  const char** items = nullptr;
  int count = snd::use_case_get_list(managers[Int(info, 0)], Text(info, 1).c_str(), &items);
  if (count < 0) return Napi::Number::New(info.Env(), count);
  auto texts = Napi::Array::New(info.Env());
  for (int at = 0; at < count; at++) texts[at] = items[at] ? items[at] : "";
  if (count > 0) snd::use_case_free_list(items, count);
  return texts;
}

int Set(Info info) { return snd::use_case_set(managers[Int(info, 0)], Text(info, 1).c_str(), Text(info, 2).c_str()); }

}  // namespace

void ExportUcm(Napi::Object exports) {
  Export<HasUcm>(exports, "hasUcm");
  Export<Open>(exports, "openUcm");
  Export<Close>(exports, "closeUcm");
  Export<Get>(exports, "getUcm");
  Export<List>(exports, "listUcm");
  Export<Set>(exports, "setUcm");
}

}  // namespace pipeloom
