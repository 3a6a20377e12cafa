// One implementation of the hs_* API, opened at run time so that two can share a process.
#pragma once

#include <dlfcn.h>
#include <hs.h>

#include <stdexcept>
#include <string>

#include "bench/support/files.h"

namespace statelane::bench {

// The library stays open until the process ends.
class HsLibrary {
  void* handle_;

  template <class Function>
  Function* find(const char* name) const {
    void* address = handle_ == nullptr ? nullptr : dlsym(handle_, name);
    if (address == nullptr) throw std::runtime_error(dlerror());
    return reinterpret_cast<Function*>(address);
  }

 public:
  explicit HsLibrary(const Path& path) : handle_(dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL)) {}

// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares a member.
#define STATELANE_FIND(name) decltype(hs_##name)* name = find<decltype(hs_##name)>("hs_" #name)
  STATELANE_FIND(version);
  STATELANE_FIND(populate_platform);
  STATELANE_FIND(compile_multi);
  STATELANE_FIND(compile_ext_multi);
  STATELANE_FIND(free_compile_error);
  STATELANE_FIND(database_size);
  STATELANE_FIND(serialize_database);
  STATELANE_FIND(deserialize_database);
  STATELANE_FIND(free_database);
  STATELANE_FIND(alloc_scratch);
  STATELANE_FIND(scratch_size);
  STATELANE_FIND(free_scratch);
  STATELANE_FIND(scan);
  STATELANE_FIND(open_stream);
  STATELANE_FIND(scan_stream);
  STATELANE_FIND(reset_stream);
  STATELANE_FIND(close_stream);
  STATELANE_FIND(stream_size);
  STATELANE_FIND(compress_stream);
#undef STATELANE_FIND
};

inline void check_hs(hs_error_t code, const char* call) {
  if (code != HS_SUCCESS) throw std::runtime_error(call + (" returned " + std::to_string(code)));
}

}  // namespace statelane::bench
