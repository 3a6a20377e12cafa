// A pattern is read from left to right into *runs*: strings of byte classes that every match has
// side by side. Whatever has no fixed length ends a run. The recursion is as deep as the pattern is
// nested, which the parser limits.

#include "index/pattern/requirement.h"

#include <algorithm>

#include "support/utf8.h"
#include "syntax/facts.h"

namespace statelane::indexing {
namespace {

using syntax::Kind;
using syntax::Node;
using Run = std::vector<ByteSet>;

// Longer strings are hardly rarer.
constexpr std::size_t kLongestString = 32;
// Of a repeat, and of the parts that a requirement of kind `all` keeps.
constexpr u32 kMostCopies = 32;
constexpr std::size_t kMostParts = 8;
// Nested repeats multiply, so reading a pattern ends after so many nodes.
constexpr std::size_t kMostVisits = 1 << 16;

// A search follows every member of a class, so it should begin with classes that have few.
bool is_narrow(const ByteSet& set) noexcept { return set.size() <= 4; }

Requirement string_at(const Run& run, std::size_t from, std::size_t to, std::size_t promise) {
  const auto classes = std::span(run).subspan(from, std::min(to - from, kLongestString));
  return {.classes = {classes.begin(), classes.end()}, .promise = promise};
}

std::optional<Requirement> all_of(std::vector<Requirement> parts) {
  if (parts.empty()) return std::nullopt;
  std::ranges::stable_sort(parts, std::greater(), &Requirement::promise);
  parts.resize(std::min(parts.size(), kMostParts));
  const std::size_t promise = parts.front().promise;
  return Requirement{Requirement::Kind::all, {}, std::move(parts), promise};
}

// `of_branch` gives the requirement of each branch of a choice.
template <class OfBranch>
std::optional<Requirement> any_of(std::span<const Node> branches, const OfBranch& of_branch) {
  Requirement any{.kind = Requirement::Kind::any, .promise = kLongestString};
  for (const Node& branch : branches) {
    std::optional<Requirement> part = of_branch(branch);
    if (!part) return std::nullopt;
    any.promise = std::min(any.promise, part->promise);
    any.parts.push_back(std::move(*part));
  }
  return any;
}

// The classes of each byte of a class of characters, if all its members have the same size.
std::optional<Run> run_of_characters(std::span<const syntax::CodeRange> ranges) {
  if (ranges.empty()) return std::nullopt;
  Run run(utf8::size_of(ranges.front().first));
  if (utf8::size_of(ranges.back().last) != run.size()) return std::nullopt;
  for (const syntax::CodeRange& range : ranges) {
    const std::array<u8, 4> first = utf8::encode(range.first);
    const std::array<u8, 4> last = utf8::encode(range.last);
    bool differed = false;
    for (std::size_t at = 0; at < run.size(); ++at) {
      differed ? run[at].add(0x80, 0xBF) : run[at].add(first[at], last[at]);
      differed |= first[at] != last[at];
    }
  }
  return run;
}

class RunReader {
 public:
  // With `disjoint`, no two runs share a byte of the match, and choices are passed over.
  RunReader(const syntax::Trees& trees, bool disjoint, std::size_t& visits, Run before = {})
      : trees_(trees), disjoint_(disjoint), visits_(visits), runs_{std::move(before)} {}

  void read(const Node& node) {
    if (++visits_ > kMostVisits) return end_run();
    switch (node.kind) {
      case Kind::text:
        for (const u8 byte : trees_.text_of(node)) runs_.back().push_back(spellings(node, byte));
        return;
      case Kind::byte_class:
        return runs_.back().push_back(trees_.sets[node.first]);
      case Kind::char_class:
        return append(run_of_characters(trees_.ranges_of(node)));
      case Kind::sequence:
      case Kind::group:
      case Kind::atomic:
        for (const Node& child : trees_.children(node)) read(child);
        return;
      case Kind::repeat:
        return read_repeat(node);
      case Kind::choice:
        return read_choice(node);
      case Kind::assertion:
      case Kind::look:
      case Kind::keep:
        return;
      case Kind::backreference:
      case Kind::grapheme:
        return end_run();
    }
  }

  [[nodiscard]] const std::vector<Run>& runs() const noexcept { return runs_; }

  [[nodiscard]] std::optional<Requirement> requirement() && {
    for (const Run& run : runs_) add_strings(run);
    return all_of(std::move(parts_));
  }

 private:
  void end_run() {
    if (!runs_.back().empty()) runs_.emplace_back();
  }

  void append(const std::optional<Run>& run) {
    if (!run) return end_run();
    runs_.back().insert(runs_.back().end(), run->begin(), run->end());
  }

  void read_repeat(const Node& node) {
    const u32 copies = std::min(node.count, kMostCopies);
    for (u32 copy = 0; copy < copies; ++copy) read(trees_.child(node));
    if (copies == node.max) return;
    end_run();
    // What follows the repeat follows a copy too, which may be the same as the first.
    if (copies > 0 && !disjoint_) read(trees_.child(node));
  }

  // Each branch continues the run that leads up to the choice.
  void read_choice(const Node& node) {
    if (!disjoint_) {
      const Run& run = runs_.back();
      const Run before(run.end() - std::min<std::ptrdiff_t>(std::ssize(run), 8), run.end());
      std::optional<Requirement> any = any_of(trees_.children(node), [&](const Node& branch) {
        RunReader reader(trees_, false, visits_, before);
        reader.read(branch);
        return std::move(reader).requirement();
      });
      if (any) parts_.push_back(std::move(*any));
    }
    end_run();
  }

  // Each stretch of narrow classes is offered by itself, and then with the classes that follow it.
  // That is rarer, but costs more to look up.
  void add_strings(const Run& run) {
    if (!run.empty() && !is_narrow(run.front())) parts_.push_back(string_at(run, 0, run.size(), 0));
    for (std::size_t from = 0, to = 0; from < run.size(); from = std::max(to, from + 1)) {
      for (to = from; to < run.size() && to - from < kLongestString && is_narrow(run[to]);) ++to;
      if (to == from) continue;
      parts_.push_back(string_at(run, from, to, to - from));
      if (to < run.size() && to - from < kLongestString)
        parts_.push_back(string_at(run, from, run.size(), to - from));
    }
  }

  const syntax::Trees& trees_;
  bool disjoint_;
  std::size_t& visits_;
  std::vector<Run> runs_;  // the last is still growing
  std::vector<Requirement> parts_;
};

// Cuts runs into pieces that have `length` narrow classes each, and share no character.
std::vector<Requirement> cut_pieces(const std::vector<Run>& runs, std::size_t length, bool utf8) {
  std::vector<Requirement> pieces;
  for (const Run& run : runs) {
    const auto inside_character = [&](std::size_t at) {
      return utf8 && at < run.size() && !(run[at] & ByteSet::range(0x80, 0xBF)).empty();
    };
    std::size_t from = 0;
    std::size_t narrow = 0;
    for (std::size_t at = 0; at < run.size(); ++at) {
      if (narrow == 0) from = at;
      narrow += is_narrow(run[at]) ? 1 : 0;
      if (narrow < length || inside_character(at + 1)) continue;
      pieces.push_back(string_at(run, from, at + 1, length));
      narrow = 0;
    }
  }
  return pieces;
}

// An error changes at most one piece, so of errors + 1 pieces, one is in the text as it stands.
std::optional<Requirement> with_errors(const syntax::Trees& trees, const Node& node, u32 errors,
                                       bool utf8) {
  if (node.kind == Kind::group) return with_errors(trees, trees.child(node), errors, utf8);
  if (node.kind == Kind::choice) {
    return any_of(trees.children(node),
                  [&](const Node& branch) { return with_errors(trees, branch, errors, utf8); });
  }
  std::size_t visits = 0;
  RunReader reader(trees, true, visits);
  reader.read(node);
  for (std::size_t length = kLongestString; length > 0; --length) {
    std::vector<Requirement> pieces = cut_pieces(reader.runs(), length, utf8);
    if (pieces.size() <= errors) continue;
    pieces.resize(errors + 1);
    return Requirement{Requirement::Kind::any, {}, std::move(pieces), length};
  }
  return std::nullopt;
}

}  // namespace

std::optional<Requirement> requirement_of(const syntax::Trees& trees, const Node& root, u32 errors,
                                          bool utf8) {
  if (errors != 0) return with_errors(trees, root, errors, utf8);
  std::size_t visits = 0;
  RunReader reader(trees, false, visits);
  reader.read(root);
  return std::move(reader).requirement();
}

}  // namespace statelane::indexing
