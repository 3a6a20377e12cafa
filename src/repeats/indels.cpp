// The method is that of Benson's Tandem Repeats Finder (Nucleic Acids Research 27, 1999). Copies
// that lie d letters apart share short words at the distance d. Where enough of the recent letters
// are in such words, the last d letters are taken as a unit and aligned with their surroundings.
// The copies then vote on a better unit, and its alignment decides.

#include "repeats/indels.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "repeats/alignment.h"

namespace statelane::repeats {
namespace {

// A longer period has room for longer words, which occur less often by chance.
struct WordSize {
  u32 letters;
  u32 min_period;
  u32 max_period;
};
constexpr std::array<WordSize, 3> kWordSizes{
    {{4, 1, 29}, {5, 30, 159}, {7, 160, RepeatFinder::kLongestPeriod}}};

// Lists the earlier occurrences of each word of one size, as far back as the longest period.
class RecentWords {
 public:
  RecentWords(std::string_view sequence, u32 letters) : sequence_(sequence), letters_(letters) {}

  // Enters the word that ends at `end`. Ends ascend.
  void add(u64 end) noexcept {
    u64 word = 0;
    if (end >= sizeof word) {
      word = load<u64>(&sequence_[end - sizeof word]) >> 8 * (sizeof word - letters_);
    } else {
      std::memcpy(&word, &sequence_[end - letters_], letters_);
    }
    u64& latest = latest_[word * kGoldenRatio >> (64 - kHashBits)];
    entries_[end % entries_.size()] = {word, latest};
    latest = end;
  }

  // Gives the distance to each earlier occurrence of the word that was just added, nearest first.
  template <class Visit>
  void for_each_distance(u64 end, u64 most, Visit visit) const {
    const Entry& own = entries_[end % entries_.size()];
    for (u64 other = own.previous; other != 0 && end - other <= most;) {
      const Entry& entry = entries_[other % entries_.size()];
      if (entry.word == own.word) visit(u32(end - other));
      other = entry.previous;
    }
  }

 private:
  static constexpr u32 kHashBits = 12;

  struct Entry {
    u64 word;
    u64 previous;  // the end of the word before it with the same hash, or 0
  };

  std::string_view sequence_;
  u32 letters_;
  std::array<u64, 1 << kHashBits> latest_{};
  std::array<Entry, std::bit_ceil(RepeatFinder::kLongestPeriod + 1)> entries_{};
};

// The first copy of any unit matches, so the score beyond it is what shows a repeat. This prefers a
// period to its multiples.
std::int64_t evidence_of(const Alignment& alignment) noexcept {
  return alignment.score - kMatchScore * std::int64_t(alignment.repeat.period());
}

class Detector {
 public:
  Detector(std::string_view sequence, const RepeatOptions& options)
      : sequence_(sequence),
        options_(options),
        aligner_(sequence, options.unknown),
        distances_(options.max_period + 1) {}

  std::vector<Alignment> run() && {
    std::vector<RecentWords> words;
    for (const WordSize& size : kWordSizes) {
      if (size.min_period <= std::min<u64>(options_.max_period, sequence_.size() / 2 + 8))
        words.emplace_back(sequence_, size.letters);
    }
    u64 known = 0;  // the letters since the last unknown one
    for (u64 end = 1; end <= sequence_.size(); ++end) {
      known = sequence_[end - 1] == options_.unknown ? 0 : known + 1;
      for (std::size_t kind = 0; kind < words.size() && kWordSizes[kind].letters <= known; ++kind) {
        const WordSize& size = kWordSizes[kind];
        const u32 most = std::min(size.max_period, options_.max_period);
        words[kind].add(end);
        if (is_explained(end, size.min_period, most + size.letters)) continue;
        words[kind].for_each_distance(end, most, [&](u32 distance) {
          if (distance >= size.min_period && !is_explained(end, distance, distance + size.letters))
            count_word(end, distance, size.letters);
        });
      }
    }
    return std::move(found_);
  }

 private:
  // What is known about the letters that equal the one a given distance before them.
  struct Distance {
    u64 last_end = 0;       // of the last shared word
    float letters = 0;      // in shared words up to there; the older, the less each counts
    u64 aligned_until = 0;  // this distance is not tried again before that offset
  };

  // Whether the `reach` letters before `end` lie in a repeat whose period is at most `period`.
  [[nodiscard]] bool is_explained(u64 end, u32 period, u64 reach) const noexcept {
    return end <= cover_.end && period >= cover_.period() && end >= cover_.start + reach;
  }

  [[nodiscard]] float letters_at(u64 end, u32 distance) const noexcept {
    constexpr u32 kShortestMemory = 20;
    const Distance& own = distances_[distance];
    const float age = float(end - own.last_end) / float(std::max(distance, kShortestMemory));
    return age > 4 ? 0 : own.letters * std::exp(-age);
  }

  void count_word(u64 end, u32 distance, u32 letters) {
    Distance& own = distances_[distance];
    own.letters = letters_at(end, distance) + float(std::min<u64>(letters, end - own.last_end));
    own.last_end = end;
    if (end < own.aligned_until) return;
    // Two copies that are 80% alike have about half of their letters in shared words. The bound is
    // well below that. Short units need a fixed number, which a low min_score lowers.
    const float needed =
        std::max(float(distance) / 5, std::clamp(float(options_.min_score) / 7, 4.0F, 7.0F));
    if (own.letters < needed / 3) return;
    // Insertions and deletions move some of the shared words to neighbouring distances.
    const auto drift = u32(0.7F * std::sqrt(float(distance)));
    float total = own.letters;
    for (u32 other = distance - drift; other <= std::min(distance + drift, options_.max_period);
         ++other)
      total += other == distance ? 0 : letters_at(end, other) / 2;
    if (total >= needed) try_period(end, distance);
  }

  void try_period(u64 end, u32 distance) {
    std::string unit(sequence_.substr(end - distance, distance));
    distances_[distance].letters = 0;
    std::optional<Alignment> first = aligner_.align(end, unit, least_unit_letters(distance));
    // A consensus can make up for a few errors.
    if (!first || evidence_of(*first) < -2 * kErrorPenalty) return;
    Alignment best = std::move(*first);
    // The two sides put a gap at opposite ends of a run of one letter, which would split its votes.
    // So a repeat of several copies is aligned again from its start.
    u64 anchor = end;
    if (best.repeat.copies() >= 3) {
      anchor = best.repeat.start;
      unit = best.repeat.unit;
      (void)aligner_.align(anchor, unit, 0);
    }
    for (int round = 0; round < 3; ++round) {
      std::string better = aligner_.consensus(unit);
      if (better == unit) break;
      unit = std::move(better);
      const std::optional<Alignment> other =
          aligner_.align(anchor, unit, least_unit_letters(unit.size()));
      if (!other) break;
      const bool is_better =
          is_repeat(*other) == is_repeat(best) ? other->score >= best.score : is_repeat(*other);
      if (is_better) best = *other;
    }
    if (!is_repeat(best)) return;
    distances_[distance].aligned_until = best.repeat.end;
    if (end >= cover_.end || best.repeat.end > cover_.end ||
        (best.repeat.end == cover_.end && best.repeat.period() < cover_.period()))
      cover_ = best.repeat;
    found_.push_back(std::move(best));
  }

  // The last copy may lack a seventh of its letters, or a quarter if it is long. These are the
  // bounds of Tandem Repeats Finder, which prints them as 1.9 and 1.8 copies.
  [[nodiscard]] u64 least_unit_letters(u64 period) const noexcept {
    return options_.min_copies * period - (period > 50 ? period / 4 : period / 7);
  }

  // A long unit reaches any score with its first copy, so a part of the score must come from the
  // rest.
  [[nodiscard]] bool is_repeat(const Alignment& alignment) const noexcept {
    return alignment.score >= options_.min_score &&
           4 * evidence_of(alignment) >= options_.min_score &&
           alignment.repeat.period() <= options_.max_period &&
           alignment.repeat.copies() + 0.5 >= options_.min_copies &&
           alignment.repeat.end - alignment.repeat.start >= options_.min_length;
  }

  std::string_view sequence_;
  const RepeatOptions& options_;
  Aligner aligner_;
  std::vector<Distance> distances_;
  Repeat cover_;  // the repeat that reaches furthest
  std::vector<Alignment> found_;
};

// The letters of [start, end) that lie in `covered`, which maps starts to ends without overlap.
u64 overlap_with(const std::map<u64, u64>& covered, u64 start, u64 end) {
  u64 total = 0;
  for (auto span = covered.lower_bound(end); span != covered.begin() && (--span)->second > start;)
    total += std::min(end, span->second) - std::max(start, span->first);
  return total;
}

void add_span(std::map<u64, u64>& covered, u64 start, u64 end) {
  auto span = covered.lower_bound(end);
  while (span != covered.begin() && (--span)->second > start) {
    start = std::min(start, span->first);
    end = std::max(end, span->second);
    span = covered.erase(span);
  }
  covered[start] = end;
}

}  // namespace

std::vector<Repeat> find_with_indels(std::string_view sequence, const RepeatOptions& options) {
  std::vector<Alignment> alignments = Detector(sequence, options).run();
  std::ranges::stable_sort(alignments, std::greater(), evidence_of);
  std::map<u64, u64> covered;
  std::vector<Repeat> kept;
  for (Alignment& alignment : alignments) {
    Repeat& repeat = alignment.repeat;
    if (2 * overlap_with(covered, repeat.start, repeat.end) >= repeat.end - repeat.start) continue;
    add_span(covered, repeat.start, repeat.end);
    // A period that is too short to be reported still hides its multiples.
    if (repeat.period() >= options.min_period) kept.push_back(std::move(repeat));
  }
  std::ranges::sort(kept, {}, [](const Repeat& r) { return std::pair(r.start, r.period()); });
  return kept;
}

}  // namespace statelane::repeats
