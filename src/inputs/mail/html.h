// The text that HTML shows, and the addresses that it links to.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace statelane::inputs::mail {

struct Page {
  std::string text;                // each run of white space in the source is one space
  std::vector<std::string> links;  // of anchors, images, frames, forms and the like
  // The rest of the source: tags, comments, scripts and styles. Its lines are those of the source.
  // Only Layout::lines fills it.
  std::string markup;
};

enum class Layout {
  lines,       // each block starts a line, and <pre> keeps its own
  paragraphs,  // empty lines lie around a paragraph; headings and items do not break the line
};

// `html` is UTF-8.
[[nodiscard]] Page render(std::string_view html, Layout layout);

// The charset that a <meta> tag near the start names; empty if none does.
[[nodiscard]] std::string declared_charset(std::string_view html);

}  // namespace statelane::inputs::mail
