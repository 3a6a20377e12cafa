// What plain patterns see of a message.
#pragma once

#include <string>
#include <vector>

#include "inputs/mail/message.h"

namespace statelane::inputs::mail {

struct Text {
  std::string name;  // "header", "body", "part 2.1", "part 3 (report.zip)", "part 1 links"
  std::string bytes;
  bool is_file = false;  // an attachment's own bytes, which may be an archive; else UTF-8
};

// Each header with one decoded field a line; text in UTF-8; HTML as the text that it shows, then
// its links one a line, or its source if it is attached; any other part as it is.
[[nodiscard]] std::vector<Text> texts(Message message);

}  // namespace statelane::inputs::mail
