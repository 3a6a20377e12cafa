#include "automata/draft.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>
#include <unordered_map>
#include <utility>

#include "statelane/error.h"
#include "syntax/facts.h"

namespace statelane::automata {
namespace {

// Each add function starts in `from`, never leads back to it, and returns the state that it ends
// in.
class Drafter {
 public:
  explicit Drafter(const syntax::Trees& trees) : trees_(trees) {}

  Draft build(const syntax::Node& root) {
    const u32 start = new_state();
    const u32 accept = add(root, start);
    draft_.whole = {start, accept, asks_};
    return std::move(draft_);
  }

 private:
  using EdgeKind = Draft::Edge::Kind;
  using Ranges = std::span<const syntax::CodeRange>;
  using Moves = std::map<u32, ByteSet>;  // by target

  [[noreturn]] static void refuse(const std::string& cause) {
    throw PatternError(cause, 0, PatternError::Kind::unsupported);
  }

  u32 new_state() {
    if (draft_.edges.size() == kMaxDraftStates) {
      refuse(fmt::format("its repeats multiply out to more than {} states", kMaxDraftStates));
    }
    draft_.edges.emplace_back();
    return static_cast<u32>(draft_.edges.size() - 1);
  }

  u32 link(u32 from, u32 to, EdgeKind kind = EdgeKind::empty, u32 value = 0) {
    draft_.edges[from].push_back({kind, value, to});
    asks_ |= kind == EdgeKind::assertion || kind == EdgeKind::look;
    return to;
  }

  u32 link_by(const ByteSet& set, u32 from, u32 to) {
    const auto [found, fresh] = set_numbers_.try_emplace(set, draft_.sets.size());
    if (fresh) draft_.sets.push_back(set);
    return link(from, to, EdgeKind::bytes, found->second);
  }

  u32 add(const syntax::Node& node, u32 from) {
    switch (node.kind) {
      case syntax::Kind::text:
        for (const u8 byte : trees_.text_of(node)) {
          from = link_by(syntax::spellings(node, byte), from, new_state());
        }
        return from;
      case syntax::Kind::byte_class:
        return link_by(trees_.sets[node.first], from, new_state());
      case syntax::Kind::char_class:
        return add_characters(trees_.ranges_of(node), from);
      case syntax::Kind::assertion:
        return link(from, new_state(), EdgeKind::assertion, node.mode);
      case syntax::Kind::choice:
        return add_choice(node, from);
      case syntax::Kind::repeat:
        return add_repeat(node, from);
      case syntax::Kind::look:
        return link(from, new_state(), EdgeKind::look, look_number(node));
      case syntax::Kind::atomic:
        refuse("an atomic group or possessive quantifier cannot be part of an automaton");
      case syntax::Kind::backreference:
        refuse("a back-reference cannot be part of an automaton");
      case syntax::Kind::grapheme:
        refuse("\\X cannot be part of an automaton");
      default:
        for (const syntax::Node& child : trees_.children(node)) from = add(child, from);
        return from;
    }
  }

  u32 add_choice(const syntax::Node& node, u32 from) {
    const u32 end = new_state();
    for (const syntax::Node& branch : trees_.children(node)) link(add(branch, from), end);
    return end;
  }

  u32 add_repeat(const syntax::Node& node, u32 from) {
    const syntax::Node& body = trees_.child(node);
    for (u32 round = 0; round < node.count; ++round) from = add(body, from);
    const u32 end = new_state();
    if (node.max == syntax::kUnbounded) {
      from = link(from, new_state());
      link(add(body, from), from);
    } else {
      for (u32 round = node.count; round < node.max; ++round) {
        link(from, end);
        from = add(body, from);
      }
    }
    return link(from, end);
  }

  u32 add_any_bytes(u32 from) {
    const u32 loop = link(from, new_state());
    return link(link_by(ByteSet::all(), loop, loop), new_state());
  }

  u32 look_number(const syntax::Node& node) {
    if (const auto found = look_numbers_.find(&node); found != look_numbers_.end()) {
      return found->second;
    }
    const bool behind = (node.mode & syntax::kBehind) != 0;
    if (behind && in_look_) refuse("an automaton cannot look behind from inside look-around");
    const bool outer_asks = std::exchange(asks_, false);
    const bool outer_in_look = std::exchange(in_look_, true);
    const u32 start = new_state();
    const u32 accept = behind ? add(trees_.child(node), add_any_bytes(start))
                              : add_any_bytes(add(trees_.child(node), start));
    if (behind && asks_) refuse("in an automaton, a look-behind cannot hold an assertion");
    draft_.looks.push_back({{start, accept, asks_}, behind, (node.mode & syntax::kNegated) != 0});
    asks_ = outer_asks;
    in_look_ = outer_in_look;
    return look_numbers_[&node] = static_cast<u32>(draft_.looks.size() - 1);
  }

  // A tree of the characters' bytes, in which equal branches are one.
  u32 add_characters(Ranges ranges, u32 from) {
    const u32 end = new_state();
    branches_.clear();
    Moves moves{{end, syntax::ascii_part(ranges)}};
    for (u32 lead = 0xC2; lead <= 0xF4; ++lead) {
      const u32 left = std::countl_one(static_cast<u8>(lead)) - 1;
      constexpr std::array<u32, 4> kLeastCode{0, 0x80, 0x800, 0x10000};
      const u32 first = (lead & (0x3FU >> left)) << 6 * left;
      if (const auto rest = spell(ranges, first, kLeastCode[left], left, end)) {
        moves[*rest].add(static_cast<u8>(lead));
      }
    }
    for (const auto& [target, set] : moves) link_by(set, from, target);
    return end;
  }

  // The state that reads the last `left` bytes of the codes from `first` on, if any is wanted.
  std::optional<u32> spell(Ranges ranges, u32 first, u32 least, u32 left, u32 end) {
    const u32 last = first + (1U << 6 * left) - 1;
    const auto range = std::ranges::lower_bound(ranges, first, {}, &syntax::CodeRange::last);
    if (last < least || range == ranges.end() || range->first > last) return std::nullopt;
    if (left == 0) return end;
    const bool whole = first >= least && range->first <= first && last <= range->last;
    Moves moves;
    for (u32 bits = 0; bits < (whole ? 1 : 64); ++bits) {
      if (const auto rest = spell(ranges, first + (bits << 6 * (left - 1)), least, left - 1, end)) {
        moves[*rest].add(0x80 | bits, whole ? 0xBF : 0x80 | bits);
      }
    }
    std::vector<u64> key;
    for (const auto& [target, set] : moves) key.insert(key.end(), {target, set.words[2]});
    const auto [found, fresh] = branches_.try_emplace(std::move(key));
    if (fresh) {
      found->second = new_state();
      for (const auto& [target, set] : moves) link_by(set, found->second, target);
    }
    return found->second;
  }

  const syntax::Trees& trees_;
  Draft draft_;
  bool asks_ = false;  // of the part under way
  bool in_look_ = false;
  std::unordered_map<ByteSet, u32, ByteSet::Hash> set_numbers_;
  std::unordered_map<const syntax::Node*, u32> look_numbers_;
  std::map<std::vector<u64>, u32> branches_;  // of the class under way, by their moves
};

}  // namespace

Draft draft_of(const syntax::Trees& trees, const syntax::Node& root) {
  return Drafter(trees).build(root);
}

}  // namespace statelane::automata
