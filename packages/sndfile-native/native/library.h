// The part of libsndfile's ABI that is used here, so that building needs neither its headers nor the library.
#pragma once

#include <dlfcn.h>

#include <cstdint>

namespace sndfile {

struct Handle;

struct Info {
  int64_t frames;
  int rate, channels, format, sections, seekable;
};

struct FormatInfo {
  int format;
  const char* name;
  const char* extension;
};

// Moves whole frames. The variants differ only in the type of sample that the pointer names.
using Transfer = int64_t (*)(Handle*, void*, int64_t);

struct Library {
  Handle* (*open)(const char*, int, Info*);
  int (*close)(Handle*);
  int (*error)(Handle*);
  const char* (*strerror)(Handle*);
  const char* (*error_number)(int);
  int (*command)(Handle*, int, void*, int);
  int (*format_check)(const Info*);
  const char* (*get_string)(Handle*, int);
  // For short, int, float and double.
  Transfer read[4], write[4];

  // On failure, dlerror() has the cause.
  bool Load(const char* name) {
    void* library = dlopen(name, RTLD_NOW | RTLD_LOCAL);
    auto find = [library](auto& function, const char* symbol) {
      return (*reinterpret_cast<void**>(&function) = dlsym(library, symbol)) != nullptr;
    };
    return library != nullptr && find(open, "sf_open") && find(close, "sf_close") && find(error, "sf_error") &&
           find(strerror, "sf_strerror") && find(error_number, "sf_error_number") &&
           find(command, "sf_command") && find(format_check, "sf_format_check") &&
           find(get_string, "sf_get_string") && find(read[0], "sf_readf_short") &&
           find(read[1], "sf_readf_int") && find(read[2], "sf_readf_float") && find(read[3], "sf_readf_double") &&
           find(write[0], "sf_writef_short") && find(write[1], "sf_writef_int") &&
           find(write[2], "sf_writef_float") && find(write[3], "sf_writef_double");
  }
};

}  // namespace sndfile
