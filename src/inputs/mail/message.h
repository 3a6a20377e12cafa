// Splits a message into its MIME parts, and undoes their transfer encodings.
//
// The parser is our own because a scanner has to see every byte of a malformed message, and MIME
// libraries drop what they cannot make sense of, such as a part that has no header.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "inputs/mail/header.h"

namespace statelane::inputs::mail {

inline constexpr std::size_t kDepthLimit = 64;     // of parts and messages within each other
inline constexpr std::size_t kPartLimit = 10'000;  // in one message
inline constexpr std::size_t kTotalFieldLimit = 1'000'000;  // in all the headers of one message

// A node of the MIME tree.
struct Part {
  std::string number;  // "2.1" is the first part of the second; empty for the message itself
  std::vector<Field> fields;
  std::string type;       // in lower case, as "text/plain"
  std::string charset;    // as declared
  std::string file_name;  // in UTF-8
  bool is_message = false;
  bool is_leaf = false;
  // It is still in its charset. For a multipart, it is the text before and after the parts.
  std::string content;
  std::string plain_text;  // the lines of an encoded body that are not in its encoding
  std::string strays;      // the lines of its header that belong to no field
};

struct Message {
  std::vector<Part> parts;            // each before its children; the first is the message itself
  std::vector<std::string> troubles;  // why something may have been missed
};

// It never fails: whatever is not MIME is plain text. Threads may call it at once.
[[nodiscard]] Message parse(std::string_view raw);

// What shows that the message was cut short; empty if nothing does.
[[nodiscard]] std::string truncation(std::string_view raw);

}  // namespace statelane::inputs::mail
