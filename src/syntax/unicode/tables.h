// The tables that generate.py writes at build time.
#pragma once

#include <span>
#include <string_view>

#include "syntax/tree.h"

namespace statelane::syntax::unicode {

// The `count` ranges at `first` in kRanges. They may hold surrogates.
struct Property {
  std::string_view name;  // in lower case, without spaces, hyphens or underscores
  u32 first = 0;
  u32 count = 0;
};

// Characters that differ only in case are linked in a ring.
struct CaseLink {
  u32 code = 0;
  u32 next = 0;
};

extern const std::span<const CodeRange> kRanges;
extern const std::span<const Property> kProperties;  // by name
extern const std::span<const CaseLink> kCaseLinks;   // by code

}  // namespace statelane::syntax::unicode
