// A message's header and parts, with their transfer encodings undone.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "inputs/mail/header.h"

namespace statelane::inputs::mail {

inline constexpr std::size_t kDepthLimit = 64;     // of parts and messages within each other
inline constexpr std::size_t kPartLimit = 10'000;  // in one message

// A node of the MIME tree.
struct Part {
  std::string number;  // "2.1" is the first part of the second; empty for the message itself
  std::vector<Field> fields;
  std::string type;       // in lower case, as "text/plain"
  std::string charset;    // as declared
  std::string file_name;  // in UTF-8
  bool is_message = false;
  bool is_leaf = false;
  std::string content;  // still in its charset; of a multipart, what lies around its parts
  std::string strays;   // the lines of its header that belong to no field
};

struct Message {
  std::vector<Part> parts;            // each before its children; the first is the message itself
  std::vector<std::string> troubles;  // why something may have been missed
};

// Never fails: what is no MIME is plain text. Threads may call it at once.
[[nodiscard]] Message parse(std::string_view raw);

// What shows that the message was cut short; empty if nothing does.
[[nodiscard]] std::string truncation(std::string_view raw);

}  // namespace statelane::inputs::mail
