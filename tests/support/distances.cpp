#include "support/distances.h"

#include <algorithm>
#include <map>
#include <optional>
#include <tuple>

#include "syntax/facts.h"
#include "syntax/parser.h"

namespace statelane::test {
namespace {

// From each offset that is reached to the least errors that reach it.
using Reached = std::map<std::size_t, u32>;

class Aligner {
 public:
  Aligner(const Pattern& pattern, const syntax::Trees& trees, bool characters, Bytes input)
      : pattern_(pattern), trees_(trees), characters_(characters), input_(input) {}

  [[nodiscard]] Reached after(const syntax::Node& node, Reached from) const {
    using syntax::Kind;
    if (from.empty()) return from;
    switch (node.kind) {
      case Kind::text:
        return after_text(node, std::move(from));
      case Kind::byte_class:
        return after_symbol(from, [&](u32 c) { return c < 256 && trees_.sets[node.first].has(c); });
      case Kind::char_class:
        return after_symbol(from,
                            [&](u32 c) { return syntax::contains(trees_.ranges_of(node), c); });
      case Kind::assertion:
      case Kind::look:
        std::erase_if(from, [&](const auto& entry) { return !is_true(node, entry.first); });
        return from;
      case Kind::choice: {
        Reached all;
        for (const syntax::Node& child : trees_.children(node)) merge(all, after(child, from));
        return all;
      }
      case Kind::repeat:
        return after_repeat(node, std::move(from));
      default:
        for (const syntax::Node& child : trees_.children(node))
          from = after(child, std::move(from));
        return from;
    }
  }

 private:
  bool add(Reached& to, std::size_t at, u32 errors) const {
    if (errors > pattern_.edit_distance + pattern_.hamming_distance) return false;
    if (to.contains(at) && to[at] <= errors) return false;
    to[at] = errors;
    return true;
  }

  bool merge(Reached& to, const Reached& more) const {
    bool changed = false;
    for (const auto& [at, errors] : more) changed = add(to, at, errors) || changed;
    return changed;
  }

  [[nodiscard]] utf8::Character symbol_at(Bytes text, std::size_t at) const {
    return characters_ || at == text.size() ? utf8::decode(text, at) : utf8::Character{text[at], 1};
  }

  [[nodiscard]] bool may_be_error(u32 symbol) const {
    return !has(pattern_.flags, Flags::exact_newlines) || (symbol != '\n' && symbol != '\r');
  }

  void insert_symbols(Reached& reached) const {
    if (pattern_.edit_distance == 0) return;
    for (const auto& [at, errors] : reached) {
      const auto [code, size] = symbol_at(input_, at);
      if (size != 0 && may_be_error(code)) add(reached, at + size, errors + 1);
    }
  }

  template <class Takes>
  [[nodiscard]] Reached after_symbol(Reached from, Takes takes) const {
    insert_symbols(from);
    Reached to;
    for (const auto& [at, errors] : from) {
      const auto [code, size] = symbol_at(input_, at);
      if (size != 0 && takes(code)) add(to, at + size, errors);
      if (size != 0 && may_be_error(code)) add(to, at + size, errors + 1);
      if (pattern_.edit_distance != 0) add(to, at, errors + 1);
    }
    insert_symbols(to);
    return to;
  }

  [[nodiscard]] Reached after_text(const syntax::Node& node, Reached from) const {
    const Bytes text = trees_.text_of(node);
    for (std::size_t at = 0; at < text.size() && !from.empty(); at += symbol_at(text, at).size) {
      const u32 wanted = symbol_at(text, at).code;
      from = after_symbol(from, [&](u32 c) {
        return c == wanted || (node.mode == syntax::kCaseless && c < 128 && to_lower(c) == wanted);
      });
    }
    return from;
  }

  [[nodiscard]] Reached after_repeat(const syntax::Node& node, Reached from) const {
    for (u32 round = 0; round < node.count; ++round) from = after(trees_.child(node), from);
    Reached all = from;
    for (u32 round = node.count; round < node.max; ++round) {
      from = after(trees_.child(node), from);
      if (!merge(all, from)) break;
    }
    return all;
  }

  [[nodiscard]] bool is_true(const syntax::Node& node, std::size_t at) const {
    if (node.kind == syntax::Kind::assertion) {
      return holds(static_cast<syntax::Assertion>(node.mode), syntax::side_before(input_, at),
                   syntax::side_after(input_, at));
    }
    const Pattern exact;
    const Aligner inner(exact, trees_, characters_, input_);
    const bool behind = (node.mode & syntax::kBehind) != 0;
    const u64 width = behind ? syntax::facts_of(trees_, trees_.child(node)).max_width : 0;
    Reached starts;
    for (std::size_t start = less_or_zero(at, width); start <= at; ++start) starts[start] = 0;
    const Reached ends = inner.after(trees_.child(node), starts);
    return (behind ? ends.contains(at) : !ends.empty()) != ((node.mode & syntax::kNegated) != 0);
  }

  const Pattern& pattern_;
  const syntax::Trees& trees_;
  bool characters_;
  Bytes input_;
};

}  // namespace

std::vector<Slice> slices_within(const Pattern& pattern, std::string_view input) {
  syntax::Forest forest;
  const syntax::Parsed parsed = syntax::parse(pattern.text, pattern.flags, forest);
  const syntax::Trees trees = forest.trees();
  const Aligner aligner(pattern, trees, parsed.utf8, bytes_of(input));
  std::vector<Slice> slices;
  for (std::size_t start = 0; start < input.size(); ++start) {
    for (const auto& [end, errors] : aligner.after(parsed.root, {{start, 0}})) {
      slices.push_back({start, end, errors});
    }
  }
  std::ranges::stable_sort(slices, {}, &Slice::end);
  return slices;
}

std::vector<Slice> best_slices(const Pattern& pattern, std::string_view input) {
  const std::vector<Slice> all = slices_within(pattern, input);
  std::vector<Slice> found;
  for (u64 cursor = 0;; cursor = found.back().end) {
    std::map<u64, Slice> candidates;  // by end
    for (const Slice& slice : all) {
      if (slice.start < cursor) continue;
      Slice& candidate = candidates.try_emplace(slice.end, slice).first->second;
      if (slice.distance < candidate.distance) candidate = slice;
    }
    std::optional<Slice> best;
    for (const auto& [end, next] : candidates) {
      if (end < pattern.min_offset || end > pattern.max_offset) continue;
      if (end - next.start < pattern.min_length) continue;
      if (!best || (next.start < best->end &&
                    std::tie(next.distance, next.start) <= std::tie(best->distance, best->start))) {
        best = next;
      }
    }
    if (best) found.push_back(*best);
    if (!best || has(pattern.flags, Flags::first_only)) return found;
  }
}

std::vector<u32> table_of_distances(std::string_view word, std::string_view text, bool edits,
                                    bool anywhere) {
  const u32 gap = edits ? 1 : 1U << 20;
  std::vector<u32> row(text.size() + 1);
  for (std::size_t j = 1; j <= text.size() && !anywhere; ++j) row[j] = row[j - 1] + gap;
  for (const char wanted : word) {
    std::vector<u32> next{row[0] + gap};
    for (std::size_t j = 1; j <= text.size(); ++j) {
      const u32 diagonal = row[j - 1] + (text[j - 1] == wanted ? 0 : 1);
      next.push_back(std::min({diagonal, row[j] + gap, next.back() + gap}));
    }
    row = std::move(next);
  }
  return row;
}

}  // namespace statelane::test
