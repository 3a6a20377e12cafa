// What rules see of a message: named pieces of text, and files.
#pragma once

#include <string>
#include <vector>

#include "inputs/mail/message.h"

namespace statelane::inputs::mail {

struct Text {
  std::string name;  // "header", "body", "part 2.1", "part 3 (report.zip)", "part 1 links"
  std::string bytes;
  bool is_file = false;  // it is an attachment's own bytes, which may be an archive; else UTF-8
};

// For patterns. Each header gives one decoded field a line, and text is in UTF-8. HTML gives the
// text that it shows, its links and its markup; if it is attached, its source takes the place of
// the last two. Any other part is given as it is.
[[nodiscard]] std::vector<Text> texts(Message message);

// For byte signatures: each part with only its transfer encoding undone.
[[nodiscard]] std::vector<Text> files(Message message);

}  // namespace statelane::inputs::mail
