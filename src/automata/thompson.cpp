#include "automata/thompson.h"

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

// Each add function begins in the state `from`, adds no arc back to it, and returns the state in
// which a match of the node ends.
class ThompsonBuilder {
 public:
  explicit ThompsonBuilder(const syntax::Trees& trees) : trees_(trees) {}

  ThompsonGraph build(const syntax::Node& root) {
    const u32 start = new_state();
    const u32 accept = add(root, start);
    result_.whole = {start, accept, has_assertions_};
    result_.graph.set_arcs(arcs_);
    return std::move(result_);
  }

 private:
  using TestKind = ThompsonGraph::Test::Kind;
  using Ranges = std::span<const syntax::CodeRange>;
  using Moves = std::map<u32, ByteSet>;  // by target

  [[noreturn]] static void refuse(const std::string& cause) {
    throw PatternError(cause, 0, PatternError::Kind::unsupported);
  }

  u32 new_state() {
    if (result_.graph.states() == kMaxPatternStates) {
      refuse(fmt::format("its repeats multiply out to more than {} states", kMaxPatternStates));
    }
    result_.graph.is_final.push_back(0);
    return result_.graph.states() - 1;
  }

  // The link functions add one arc, and return its target.
  u32 link(u32 from, u32 to) {
    arcs_.push_back({from, {.target = to}});
    return to;
  }

  u32 link(u32 from, u32 to, TestKind kind, u32 value) {
    const auto [test, fresh] = test_numbers_.try_emplace({kind, value}, result_.tests.size());
    if (fresh) result_.tests.push_back({kind, value});
    arcs_.push_back({from, {test->second, test->second, to}});
    has_assertions_ |= kind != TestKind::bytes;
    return to;
  }

  u32 link_by(const ByteSet& set, u32 from, u32 to) {
    return link(from, to, TestKind::bytes, result_.sets.number_of(set));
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
        return link(from, new_state(), TestKind::assertion, node.mode);
      case syntax::Kind::choice:
        return add_choice(node, from);
      case syntax::Kind::repeat:
        return add_repeat(node, from);
      case syntax::Kind::look:
        return link(from, new_state(), TestKind::look, look_number(node));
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
    const bool outer_has_assertions = std::exchange(has_assertions_, false);
    const bool outer_in_look = std::exchange(in_look_, true);
    const u32 start = new_state();
    const u32 accept = behind ? add(trees_.child(node), add_any_bytes(start))
                              : add_any_bytes(add(trees_.child(node), start));
    if (behind && has_assertions_)
      refuse("in an automaton, a look-behind cannot hold an assertion");
    result_.looks.push_back(
        {{start, accept, has_assertions_}, behind, (node.mode & syntax::kNegated) != 0});
    has_assertions_ = outer_has_assertions;
    in_look_ = outer_in_look;
    return look_numbers_[&node] = static_cast<u32>(result_.looks.size() - 1);
  }

  // Builds a trie of the characters' UTF-8 bytes, and shares its equal branches.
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
  ThompsonGraph result_;
  std::vector<std::pair<u32, Graph::Arc>> arcs_;
  bool has_assertions_ = false;  // in the part being built
  bool in_look_ = false;
  std::map<std::pair<TestKind, u32>, u32> test_numbers_;
  std::unordered_map<const syntax::Node*, u32> look_numbers_;
  std::map<std::vector<u64>, u32> branches_;  // of the class being built, by their moves
};

}  // namespace

ThompsonGraph thompson_graph(const syntax::Trees& trees, const syntax::Node& root) {
  return ThompsonBuilder(trees).build(root);
}

}  // namespace statelane::automata
