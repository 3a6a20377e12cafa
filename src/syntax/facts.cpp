#include "syntax/facts.h"

#include <algorithm>

namespace statelane::syntax {
namespace {

constexpr ByteSet kContinuationBytes = ByteSet::range(0x80, 0xBF);
constexpr u64 kCharacterStates = 9;

u64 capped_sum(u64 a, u64 b) { return std::min(kEndless, a + b); }

u64 capped_product(u64 a, u64 b) { return b != 0 && a >= kEndless / b ? kEndless : a * b; }

ByteSet lead_bytes(std::span<const CodeRange> ranges) {
  ByteSet bytes = ascii_part(ranges);
  for (const CodeRange& range : ranges) {
    if (range.last < 0x80) continue;
    bytes.add(utf8::encode(std::max(range.first, 0x80U))[0], utf8::encode(range.last)[0]);
  }
  return bytes;
}

void add_shared(Facts& all, const Facts& part) {
  all.reach_ahead = std::max(all.reach_ahead, part.reach_ahead);
  all.reach_behind = std::max(all.reach_behind, part.reach_behind);
  all.states = capped_sum(all.states, part.states);
  all.alphabet |= part.alphabet;
  all.backtracks |= part.backtracks;
}

Facts text_facts(const Trees& trees, const Node& node) {
  Facts facts{.min_width = node.count, .max_width = node.count, .states = node.count};
  for (const u8 byte : trees.text_of(node)) {
    facts.alphabet.add(byte);
    if (node.mode == kCaseless && is_letter(byte)) facts.alphabet.add(byte ^ 0x20);
  }
  return facts;
}

Facts character_facts(std::span<const CodeRange> ranges) {
  return {.min_width = utf8::size_of(ranges.front().first),
          .max_width = utf8::size_of(ranges.back().last),
          .reach_behind = 4,  // an NFA checks a character after its last byte
          .states = kCharacterStates,
          .alphabet = lead_bytes(ranges) | kContinuationBytes};
}

Facts assertion_facts(Assertion assertion) {
  u64 ahead = assertion == Assertion::last_line_end ? 2 : 1;
  if (assertion == Assertion::text_start) ahead = 0;
  return {.overhang = ahead, .reach_ahead = ahead, .reach_behind = 1, .states = 1};
}

Facts choice_facts(const Trees& trees, const Node& node) {
  Facts facts{.min_width = kEndless, .states = u64{2} * node.count};
  for (const Node& child : trees.children(node)) {
    const Facts branch = facts_of(trees, child);
    facts.min_width = std::min(facts.min_width, branch.min_width);
    facts.max_width = std::max(facts.max_width, branch.max_width);
    facts.overhang = std::max(facts.overhang, branch.overhang);
    add_shared(facts, branch);
  }
  return facts;
}

Facts repeat_facts(const Trees& trees, const Node& node) {
  Facts facts = facts_of(trees, trees.child(node));
  const bool endless = node.max == kUnbounded;
  facts.min_width = capped_product(facts.min_width, node.count);
  facts.max_width = capped_product(facts.max_width, endless ? kEndless : node.max);
  facts.states = capped_product(facts.states + 2, endless ? u64{node.count} + 1 : node.max);
  return facts;
}

Facts look_facts(const Trees& trees, const Node& node) {
  const Facts inner = facts_of(trees, trees.child(node));
  const bool behind = (node.mode & kBehind) != 0;
  const u64 ahead = capped_sum(inner.overhang, behind ? 0 : inner.max_width);
  return {.overhang = ahead,
          .reach_ahead = ahead,
          .reach_behind = capped_sum(inner.reach_behind, behind ? inner.max_width : 0),
          .states = inner.states + 2,
          .backtracks = inner.backtracks};
}

}  // namespace

void Facts::append(const Facts& next) {
  min_width = capped_sum(min_width, next.min_width);
  max_width = capped_sum(max_width, next.max_width);
  if (overhang < kEndless)
    overhang = std::max(less_or_zero(overhang, next.min_width), next.overhang);
  add_shared(*this, next);
}

Facts facts_of(const Trees& trees, const Node& node) {
  Facts facts;
  switch (node.kind) {
    case Kind::text:
      return text_facts(trees, node);
    case Kind::byte_class:
      return {.min_width = 1, .max_width = 1, .states = 1, .alphabet = trees.sets[node.first]};
    case Kind::char_class:
      return character_facts(trees.ranges_of(node));
    case Kind::assertion:
      return assertion_facts(static_cast<Assertion>(node.mode));
    case Kind::choice:
      return choice_facts(trees, node);
    case Kind::repeat:
      return repeat_facts(trees, node);
    case Kind::look:
      return look_facts(trees, node);
    case Kind::backreference:
    case Kind::grapheme:
      return {.max_width = kEndless, .states = 3, .alphabet = ByteSet::all(), .backtracks = true};
    case Kind::sequence:
    case Kind::group:
    case Kind::atomic:
    case Kind::keep:
      for (const Node& child : trees.children(node)) facts.append(facts_of(trees, child));
      facts.backtracks |= node.kind == Kind::atomic;
  }
  return facts;
}

bool add_edge_bytes(const Trees& trees, const Node& node, bool last, ByteSet& bytes) {
  const auto children = trees.children(node);
  switch (node.kind) {
    case Kind::text:
      bytes |= spellings(node, last ? trees.text_of(node).back() : trees.text_of(node).front());
      return false;
    case Kind::byte_class:
      bytes |= trees.sets[node.first];
      return false;
    case Kind::char_class:
      bytes |= last ? ascii_part(trees.ranges_of(node)) | kContinuationBytes
                    : lead_bytes(trees.ranges_of(node));
      return false;
    case Kind::choice: {
      bool empty = false;
      for (const Node& child : children) empty |= add_edge_bytes(trees, child, last, bytes);
      return empty;
    }
    case Kind::repeat:
      return add_edge_bytes(trees, children.front(), last, bytes) || node.count == 0;
    case Kind::look:
      return true;
    case Kind::backreference:
    case Kind::grapheme:
      bytes = ByteSet::all();
      return true;
    default:
      for (std::size_t i = 0; i < children.size(); ++i) {
        const Node& child = children[last ? children.size() - 1 - i : i];
        if (!add_edge_bytes(trees, child, last, bytes)) return false;
      }
      return true;
  }
}

ByteSet ascii_part(std::span<const CodeRange> ranges) noexcept {
  ByteSet bytes;
  for (const CodeRange& range : ranges) {
    if (range.first >= 0x80) break;
    bytes.add(static_cast<u8>(range.first), static_cast<u8>(std::min(range.last, 0x7FU)));
  }
  return bytes;
}

bool contains(std::span<const CodeRange> ranges, u32 code) noexcept {
  const auto found = std::partition_point(
      ranges.begin(), ranges.end(), [code](const CodeRange& range) { return range.last < code; });
  return found != ranges.end() && found->first <= code;
}

}  // namespace statelane::syntax
