// The reader of OLE2 files, which the containers share. Signatures for Office documents are written
// for the source of their macros.
#pragma once

#include "inputs/document/ole2.h"

namespace statelane::rules::clamav {

using inputs::document::kOle2SizeLimit;
using inputs::document::macro_source;
using inputs::document::Ole2File;
using inputs::document::read_ole2;

}  // namespace statelane::rules::clamav
