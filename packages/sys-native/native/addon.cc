#include "sys.h"

static Napi::Object Init(Napi::Env, Napi::Object exports) {
  pipeloom::ExportMemory(exports);
  pipeloom::ExportPolling(exports);
  pipeloom::ExportProcess(exports);
  pipeloom::ExportSockets(exports);
  pipeloom::ExportTcp(exports);
  return exports;
}

NODE_API_MODULE(sys_native, Init)
