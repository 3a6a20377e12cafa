// Which of ClamAV's target types a file has.
#pragma once

#include <string_view>

#include "support/bytes.h"

namespace statelane::rules::clamav {

// The values are those that signatures give.
enum class Target : u8 {
  any,
  pe,
  ole2,
  html,  // only its normalised forms have this type,
  mail,
  graphics,
  elf,
  text,  // and this
  mach_o = 9,
  pdf,
  flash,
  java,
};

struct FileType {
  Target target = Target::any;
  bool may_be_text = false;
  bool may_be_html = false;
};

[[nodiscard]] FileType type_of(std::string_view bytes);
[[nodiscard]] std::string_view title_of(Target target);

// A file of no other type that this matches anywhere is HTML.
inline constexpr const char* kHtmlSigns =
    R"(<(?:(?:html|Html|HTML|head|Head|HEAD)>|img|Img|IMG|script|Script|SCRIPT|object|Object|)"
    R"(OBJECT|iframe|IFRAME|table|TABLE|[aA] [^<]{0,200}(?:href|Href|HREF)))";

}  // namespace statelane::rules::clamav
