// The plainer forms of text and HTML that signatures are matched against as well.
#pragma once

#include <string>
#include <string_view>

namespace statelane::rules::clamav {

// Larger files are not normalised, as in clamscan.
inline constexpr std::size_t kTextSizeLimit = std::size_t{20} << 20;
inline constexpr std::size_t kHtmlSizeLimit = std::size_t{40} << 20;

// In lower case, with one space for any white space, and without control or non-ASCII bytes.
void normalize_text(std::string_view text, std::string& result);

struct NormalHtml {
  std::string markup;  // in lower case, without comments, character references or needless spaces
  std::string words;   // with the addresses of links in place of tags
};

[[nodiscard]] NormalHtml normalize_html(std::string_view html);

}  // namespace statelane::rules::clamav
