#include <dlfcn.h>

#include <cstdarg>
#include <cstdio>

#include "alsa.h"

namespace pipeloom {
namespace {

// alsa-lib would print its complaints. The last one is kept instead, to explain the error that follows it.
thread_local char complaint[256];
// Those since the last taking, one a line, as far as they fit.
thread_local char complaints[1024];

void KeepComplaint(const char*, int, const char*, int, const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  std::vsnprintf(complaint, sizeof complaint, format, arguments);
  va_end(arguments);
  size_t used = std::strlen(complaints);
  std::snprintf(complaints + used, sizeof complaints - used, "%s\n", complaint);
}

std::string TakeComplaint(Info) {
  std::string text = complaint;
  complaint[0] = 0;
  return text;
}

std::string TakeComplaints(Info) {
  std::string text = complaints;
  complaint[0] = complaints[0] = 0;
  return text;
}

// Returns the cause of a failure, or nothing. Plugins look their symbols up in the library, so it is global.
std::string Load(Info info) {
  void* library = dlopen(Text(info, 0).c_str(), RTLD_NOW | RTLD_GLOBAL);
  if (library == nullptr) return dlerror();
#define FIND(result, name, ...) \
  if ((*reinterpret_cast<void**>(&snd::name) = dlsym(library, "snd_" #name)) == nullptr) return dlerror();
  ALSA_FUNCTIONS(FIND)
#define TRY(result, name, ...) *reinterpret_cast<void**>(&snd::name) = dlsym(library, "snd_" #name);
  ALSA_UCM_FUNCTIONS(TRY)
  snd::lib_error_set_handler(KeepComplaint);
  return "";
}

std::string Version(Info) { return snd::asoundlib_version(); }

Napi::Object Init(Napi::Env, Napi::Object exports) {
  ExportAttach(exports);
  Export<Load>(exports, "load");
  Export<Version>(exports, "version");
  Export<TakeComplaint>(exports, "takeComplaint");
  Export<TakeComplaints>(exports, "takeComplaints");
  ExportPcm(exports);
  ExportControl(exports);
  ExportMixer(exports);
  ExportUcm(exports);
  return exports;
}

}  // namespace
}  // namespace pipeloom

using pipeloom::Init;
NODE_API_MODULE(alsa, Init)
