// Splits HTML into tags and text in one pass, however malformed it is.
//
// No tree is built. Rules expect the text in the order of the source, and the time to build a tree
// grows with the square of its depth.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace statelane::inputs::mail {

struct HtmlToken {
  enum class Kind { text, start, end };

  struct Attribute {
    std::string_view name;
    std::string_view value;
  };

  // The value as it stands in the source. It is empty if the tag has no attribute of this name.
  [[nodiscard]] std::string_view written_attribute(std::string_view wanted) const noexcept;
  // The same, with its character references resolved.
  [[nodiscard]] std::string attribute(std::string_view wanted) const;

  Kind kind = Kind::text;
  std::string_view text;
  std::string name;  // of a tag, in lower case
  std::vector<Attribute> attributes;
};

// Comments, declarations, scripts and styles give no text.
class HtmlTokens {
 public:
  explicit HtmlTokens(std::string_view html) noexcept : html_(html) {}

  // Null at the end. The token lasts until the next call.
  [[nodiscard]] const HtmlToken* next();

 private:
  [[nodiscard]] bool is_markup(std::size_t at) const noexcept;
  void skip_comment();
  void skip_to_end_tag();
  void read_tag();
  [[nodiscard]] std::string_view read_value();
  std::string_view read_until(std::string_view stops);
  void skip_spaces() noexcept;

  std::string_view html_;
  std::size_t at_ = 0;
  bool comments_close_ = true;  // until a search for "-->" fails, which is not repeated
  HtmlToken token_;
};

// Resolves `&amp;`, `&#233;` and the like.
[[nodiscard]] std::string unescaped(std::string_view text, bool in_attribute = false);

}  // namespace statelane::inputs::mail
