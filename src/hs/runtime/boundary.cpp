#include "hs/runtime/boundary.h"

#include <cxxabi.h>

#include <new>

#include "statelane/error.h"
#include "statelane/version.h"

namespace statelane::hs {

hs_error_t code_of_exception() {
  try {
    throw;
  } catch (const Failure& failure) {
    return failure.code;
  } catch (const std::bad_alloc&) {
    return HS_NOMEM;
  } catch (const FormatError&) {
    return HS_INVALID;
#ifdef __GLIBCXX__
  } catch (const abi::__forced_unwind&) {
    throw;  // the thread is exiting or cancelled, and to stop that aborts the process
#endif
  } catch (...) {
    return hs_valid_platform() == HS_SUCCESS ? HS_UNKNOWN_ERROR : HS_ARCH_ERROR;
  }
}

}  // namespace statelane::hs

const char* hs_version() { return "5.4.0 statelane-" STATELANE_VERSION; }

hs_error_t hs_valid_platform() {
  try {
    static_cast<void>(statelane::instruction_set());
    return HS_SUCCESS;
  } catch (const std::exception&) {
    return HS_ARCH_ERROR;
  }
}
