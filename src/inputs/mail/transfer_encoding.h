// Undoes the encodings that carry bytes through mail: base64, quoted-printable and uuencode.
//
// Senders break every rule of these, so nothing here fails, and no text is dropped.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "support/bytes.h"

namespace statelane::inputs::mail {

// Takes base64 in pieces of any size. Bytes outside its alphabet are ignored. Padding ends a group,
// and more groups may follow it. A last group without padding still gives its bytes.
class Base64Decoder {
 public:
  void decode(std::string_view text, std::string& result);
  // Whether the digits so far cannot be a whole text, since they leave bits over that are not zero.
  [[nodiscard]] bool is_within_group() const noexcept {
    return count_ == 6 || (bits_ & ((1U << count_) - 1)) != 0;
  }

 private:
  u32 bits_ = 0;
  u32 count_ = 0;  // of the low bits that belong to no byte yet
};

[[nodiscard]] std::string from_quoted_printable(std::string_view text);

enum class TransferEncoding { none, base64, quoted_printable, uuencode };

// From the value of a Content-Transfer-Encoding field.
[[nodiscard]] TransferEncoding transfer_encoding(std::string_view value) noexcept;

struct DecodedBody {
  std::string content;
  std::string plain_text;  // the lines that are not in the encoding, such as a list's footer
};

[[nodiscard]] DecodedBody decode_body(std::string_view body, TransferEncoding encoding);

struct InlineFile {
  std::string name;
  std::string content;
  std::string_view lines;  // where it lies in the text, from its "begin" line on
};

// The files that `uuencode` has put into a text, in either of its two encodings.
[[nodiscard]] std::vector<InlineFile> uuencoded_files(std::string_view text);

}  // namespace statelane::inputs::mail
