#include "scan/approximate/probes.h"

#include <algorithm>

#include "syntax/facts.h"

namespace statelane::scan {
namespace {

// One way through a pattern, as the strings of classes that it must have. Anything may lie between
// two of them.
struct Outline {
  std::vector<std::vector<ByteSet>> runs{1};
  bool complete = true;  // nothing was left out

  void append(const Outline& next) {
    runs.back().insert(runs.back().end(), next.runs.front().begin(), next.runs.front().end());
    for (std::size_t i = 1; i < next.runs.size(); ++i) {
      if (runs.size() > 1 && runs.back().empty()) runs.pop_back();
      runs.push_back(next.runs[i]);
    }
    complete = complete && next.complete;
  }
};
using Outlines = std::vector<Outline>;

class Outliner {
 public:
  Outliner(const syntax::Trees& trees, bool characters) : trees_(trees), characters_(characters) {}

  Outlines of(const syntax::Node& node) {
    switch (node.kind) {
      case syntax::Kind::text:
        return of_text(node);
      case syntax::Kind::byte_class:
        return {{.runs = {{trees_.sets[node.first]}}}};
      case syntax::Kind::char_class:
        return {{.runs = {{digests_of(trees_.ranges_of(node))}}}};
      case syntax::Kind::choice:
        return of_choice(node);
      case syntax::Kind::repeat:
        return of_repeat(node);
      case syntax::Kind::sequence: {
        Outlines all(1);
        for (const syntax::Node& child : trees_.children(node)) extend(all, of(child));
        return all;
      }
      default:
        return {{.complete = false}};
    }
  }

 private:
  // Each way costs its own probes, so a pattern's choices are multiplied out only this far.
  static constexpr std::size_t kMostCombined = 16;
  static constexpr std::size_t kMostWays = 4096;
  // Bounds the copying. Past it, the rest of a pattern is a gap.
  static constexpr std::size_t kMostClasses = std::size_t{1} << 18;

  [[nodiscard]] static Outlines gap() { return {{.runs = {{}, {}}, .complete = false}}; }

  [[nodiscard]] static ByteSet digests_of(std::span<const syntax::CodeRange> ranges) {
    ByteSet set = syntax::ascii_part(ranges);
    for (const auto& [first, last] : ranges) {
      const u32 from = std::max(first, 0x80U);
      for (u32 code = from; code <= std::min(last, from + 63); ++code) set.add(digest_of(code));
    }
    return set;
  }

  [[nodiscard]] static std::size_t size_of(const Outlines& ways) {
    std::size_t size = 0;
    for (const Outline& way : ways) {
      for (const auto& run : way.runs) size += run.size() + 1;
    }
    return size;
  }

  [[nodiscard]] Outlines of_text(const syntax::Node& node) const {
    Outlines ways(1);
    Outline& way = ways.front();
    simulate::for_each_symbol(trees_.text_of(node), characters_, [&](u32 symbol) {
      if (way.runs[0].size() >= kMostClasses) return;
      way.runs[0].push_back(syntax::spellings(node, characters_ ? digest_of(symbol) : symbol));
    });
    if (way.runs[0].size() >= kMostClasses) way.append(gap().front());
    return ways;
  }

  Outlines of_choice(const syntax::Node& node) {
    Outlines all;
    for (const syntax::Node& child : trees_.children(node)) {
      for (Outline& way : of(child)) all.push_back(std::move(way));
      if (all.size() > kMostWays) return gap();
    }
    return all;
  }

  Outlines of_repeat(const syntax::Node& node) {
    const Outlines body = of(trees_.child(node));
    Outlines all(1);
    u32 rounds = 0;
    while (rounds < node.count && extend(all, body)) ++rounds;
    if (rounds == node.max) return all;
    Outlines rest = gap();
    if (rounds == node.count && node.max - node.count == 1) (rest = body).emplace_back();
    extend(all, rest);
    return all;
  }

  // Appends each of `next` to each of `all`. Returns false if it had to append a gap in their
  // place.
  bool extend(Outlines& all, const Outlines& next) {
    const std::size_t ways = all.size() * next.size();
    const std::size_t copied =
        size_of(next) * all.size() + (next.size() > 1 ? size_of(all) * (next.size() - 1) : 0);
    if (ways > std::max({kMostCombined, all.size(), next.size()}) || copied > budget_) {
      for (Outline& way : all) way.append(gap().front());
      return false;
    }
    budget_ -= copied;
    const std::size_t before = all.size();
    all.reserve(ways);
    for (std::size_t i = before; i < ways; ++i) all.push_back(all[i % before]);
    for (std::size_t i = 0; i < ways; ++i) all[i].append(next[i / before]);
    return true;
  }

  const syntax::Trees& trees_;
  bool characters_;
  std::size_t budget_ = 4 * kMostClasses;
};

// A part of a run that could be a probe.
struct ProbeDraft {
  std::span<const ByteSet> classes;
  float bits = 0;
  u32 shares = 0;  // its distance plus 1; 0 if it is not used

  // How rare it would be with one more share. An error takes away a class, and may lie anywhere.
  [[nodiscard]] float next_rarity() const noexcept {
    const auto size = static_cast<float>(classes.size());
    return shares >= classes.size() ? -1e9F : bits - static_cast<float>(shares) * (bits / size + 2);
  }
};

std::vector<ProbeDraft> drafts_of(const Outline& way) {
  std::vector<ProbeDraft> drafts;
  for (const std::span<const ByteSet> run : way.runs) {
    const std::size_t count = (run.size() + Probe::kMaxSize - 1) / Probe::kMaxSize;
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t from = run.size() * i / count;
      ProbeDraft draft{run.subspan(from, run.size() * (i + 1) / count - from)};
      for (const ByteSet& set : draft.classes) draft.bits += bits_of_evidence(set);
      drafts.push_back(draft);
    }
  }
  return drafts;
}

// Returns false if the way is too short for the distance.
bool add_probes(const Outline& way, u32 distance, std::vector<Probe>& probes) {
  std::vector<ProbeDraft> drafts = drafts_of(way);
  for (u32 share = 0; share <= distance; ++share) {
    const auto rarest = std::ranges::max_element(drafts, {}, &ProbeDraft::next_rarity);
    if (rarest == drafts.end() || rarest->shares == rarest->classes.size()) return false;
    ++rarest->shares;
  }
  for (const ProbeDraft& draft : drafts) {
    if (draft.shares == 0) continue;
    probes.push_back({{draft.classes.begin(), draft.classes.end()},
                      draft.shares - 1,
                      way.complete && drafts.size() == 1});
  }
  return true;
}

}  // namespace

float bits_of_evidence(const ByteSet& set) noexcept {
  // Both cases of a letter are hardly more common than one, and `N` for any base tells nothing.
  ByteSet folded;
  set.for_each([&](u8 byte) { folded.add(to_lower(byte)); });
  const auto size = static_cast<float>(std::max(1U, folded.size()));
  return std::max(0.01F, 4 / size - size / 64);
}

std::vector<Probe> probes_of(const syntax::Trees& trees, const syntax::Node& root,
                             simulate::Tolerance tolerance) {
  std::vector<Probe> probes;
  for (const Outline& way : Outliner(trees, tolerance.characters).of(root)) {
    if (!add_probes(way, tolerance.distance, probes)) return {};
  }
  return probes;
}

}  // namespace statelane::scan
