// The half of Generator that makes inputs.
#include <algorithm>

#include "support/generator.h"
#include "syntax/parser.h"

namespace statelane::test {
namespace {

using syntax::Kind;
using syntax::Node;

std::string encoded(u32 code) {
  const auto bytes = utf8::encode(code);
  return {bytes.begin(), bytes.begin() + utf8::size_of(code)};
}

// Takes a random path through a tree.
struct Walk {
  syntax::Trees trees;
  Random& random;
  std::u32string_view alphabet;
  std::string text;
  std::string last_group;

  void visit(const Node& node) {
    const auto children = trees.children(node);
    const std::size_t start = text.size();
    switch (node.kind) {
      case Kind::text:
        for (const u8 byte : trees.text_of(node)) {
          const bool flip = node.mode == syntax::kCaseless && is_letter(byte) && random.one_in(3);
          text += static_cast<char>(flip ? byte ^ 0x20 : byte);
        }
        break;
      case Kind::byte_class:
        add_byte(trees.sets[node.first]);
        break;
      case Kind::char_class:
        add_character(trees.ranges_of(node));
        break;
      case Kind::choice:
        visit(random.pick(children));
        break;
      case Kind::repeat:
        for (std::size_t n = turns(node); n > 0 && text.size() < 600; --n) visit(children.front());
        break;
      case Kind::backreference:
        text += last_group;
        break;
      default:
        if (node.kind == Kind::look && random.one_in(2)) break;
        for (const Node& child : children) visit(child);
    }
    if (node.kind == Kind::group) last_group = text.substr(start);
  }

  std::size_t turns(const Node& repeat) {
    const std::size_t spare = random.one_in(8) ? 200 : 4;
    const std::size_t most = std::min<std::size_t>(repeat.max, repeat.count + spare);
    return random.one_in(4) ? most + random.below(2) : random.between(repeat.count, most);
  }

  void add_byte(const ByteSet& set) {
    for (unsigned tries = 0; tries < 1000; ++tries) {
      const u8 byte = tries < 8 ? random.pick(alphabet) : random.below(256);
      if (!set.has(byte)) continue;
      text += static_cast<char>(byte);
      return;
    }
  }

  void add_character(std::span<const syntax::CodeRange> ranges) {
    u32 code = 0;
    const auto holds = [&](syntax::CodeRange r) { return r.first <= code && code <= r.last; };
    for (unsigned tries = 0; tries < 8; ++tries) {
      code = random.pick(alphabet);
      if (std::any_of(ranges.begin(), ranges.end(), holds)) break;
      code = ranges.front().first;
    }
    text += encoded(code);
  }
};

std::string only_characters(std::string_view text) {
  std::string valid;
  for (std::size_t at = 0; at < text.size();) {
    const u32 size = utf8::decode(bytes_of(text), at).size;
    valid += text.substr(at, size);
    at += std::max(size, 1U);
  }
  return valid;
}

}  // namespace

std::string Generator::example(const Pattern& pattern) {
  syntax::Forest forest;
  const Node root = syntax::parse(pattern.text, pattern.flags, forest).root;
  Walk walk{forest.trees(), random_, alphabet_};
  walk.visit(root);
  return walk.text;
}

std::string Generator::noise() {
  if (random_.one_in(12)) {
    return random_.pick({"\n", "\n", "\r\n", " ", "\x80", "\xc3", "\xe2\x82", "\xc0\x80",
                         "\xed\xa0\x80", "\xf4\x90\x80\x80", "\xff"});
  }
  const u32 code = random_.pick(alphabet_);
  return code <= 0xFF && random_.one_in(2) ? std::string(1, static_cast<char>(code))
                                           : encoded(code);
}

std::string Generator::input(const std::vector<Pattern>& patterns, std::size_t size) {
  std::string text;
  while (text.size() < size) {
    const std::size_t roll = random_.below(12);
    if (roll == 0) {
      const std::string unit = noise();
      for (std::size_t n = random_.skewed(2, size / 2 + 2); n > 0; --n) text += unit;
    } else if (roll < 5) {
      for (std::size_t n = random_.skewed(1, 30); n > 0; --n) text += noise();
    } else {
      std::string piece = example(random_.pick(patterns));
      if (roll < 8 && !piece.empty()) {
        const std::size_t at = random_.below(piece.size());
        piece.replace(at, 1, roll == 5 ? "" : noise());
      }
      text += piece;
    }
  }
  text.resize(std::min(text.size(), 2 * size));
  if (random_.one_in(6)) text += '\n';
  return features_.invalid_utf8 ? text : only_characters(text);
}

}  // namespace statelane::test
