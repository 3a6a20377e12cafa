// The functions of zlib that compressed files and HTTP bodies need. Only sources include this.
#pragma once

#define ZLIB_CONST
#include <zlib.h>

#include "inputs/shared_library.h"

namespace statelane::inputs {

struct Zlib : SharedLibrary {
  Zlib() : SharedLibrary(STATELANE_SONAME_Z) {}
  STATELANE_FUNCTION(inflateInit2_);  // what the macro inflateInit2 calls
  STATELANE_FUNCTION(inflate);
  STATELANE_FUNCTION(inflateReset);
  STATELANE_FUNCTION(inflateValidate);
  STATELANE_FUNCTION(inflateEnd);
  STATELANE_FUNCTION(crc32_z);
  STATELANE_FUNCTION(zError);
};

}  // namespace statelane::inputs
