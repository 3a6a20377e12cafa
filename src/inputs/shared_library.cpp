#include "inputs/shared_library.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include "statelane/error.h"

namespace statelane::inputs {
namespace {

[[noreturn]] void fail_to_load(const char* soname) {
  const char* cause = dlerror();
  throw Error(fmt::format("a library is missing: install {} to read this format ({})", soname,
                          cause == nullptr ? "no cause is known" : cause));
}

}  // namespace

SharedLibrary::SharedLibrary(const char* soname)
    : soname_(soname), handle_(dlopen(soname, RTLD_LAZY | RTLD_LOCAL)) {
  if (handle_ == nullptr) fail_to_load(soname_);
}

void* SharedLibrary::find_symbol(const char* name) const {
  void* address = dlsym(handle_, name);
  if (address == nullptr) fail_to_load(soname_);
  return address;
}

}  // namespace statelane::inputs
