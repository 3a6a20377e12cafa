// The fields of a header, as they stand and as they read.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace statelane::inputs::mail {

struct Field {
  std::string name;
  std::string raw;  // all after the colon, with its folds and its line end
};

// On one line, without the blanks around it, and in UTF-8 with its encoded words decoded.
[[nodiscard]] std::string decoded(std::string_view raw);

}  // namespace statelane::inputs::mail
