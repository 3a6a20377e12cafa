#include "rules/l7/prefilter.h"

#include <fmt/core.h>

#include "support/labels.h"
#include "syntax/facts.h"
#include "syntax/parser.h"

namespace statelane::rules::l7 {
namespace {

std::string sent_byte(const ByteSet& matched) {
  std::vector<u32> bytes;
  for (u32 byte = 1; byte < 256; ++byte) {
    if (matched.has(to_lower(static_cast<u8>(byte)))) bytes.push_back(byte);
  }
  // A class that holds only capitals can never match.
  return bytes.empty() ? R"([^\x00-\xFF])" : "\\x00*[" + ranges_text(bytes, "", [](u32 byte) {
                                               return fmt::format("\\x{:02X}", byte);
                                             }) + ']';
}

std::string sent_form(const syntax::Trees& trees, const syntax::Node& node) {
  using syntax::Kind;
  if (node.kind == Kind::byte_class) return sent_byte(trees.sets[node.first]);
  if (node.kind == Kind::assertion)
    return node.mode == static_cast<u8>(syntax::Assertion::text_start) ? "^" : "";
  std::string text;
  if (node.kind == Kind::text) {
    for (const u8 byte : trees.text_of(node)) text += sent_byte(syntax::spellings(node, byte));
    return text;
  }
  // Look-around can only narrow a match, so it is left out.
  if (node.kind == Kind::look) return "";
  const std::span<const syntax::Node> children = trees.children(node);
  for (const syntax::Node& child : children) {
    if (node.kind == Kind::choice && &child != children.data()) text += '|';
    text += sent_form(trees, child);
  }
  if (node.kind == Kind::choice) return "(?:" + text + ')';
  if (node.kind != Kind::repeat) return text;
  return fmt::format("(?:{}){{{},{}}}", text, node.count,
                     node.max == syntax::kUnbounded ? "" : std::to_string(node.max));
}

}  // namespace

Prefilter prefilter_of(const Pattern& pattern) {
  syntax::Forest forest;
  const syntax::Node root = syntax::parse(pattern.text, pattern.flags, forest).root;
  return {sent_form(forest.trees(), root), "connection"};
}

}  // namespace statelane::rules::l7
