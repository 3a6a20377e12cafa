// Each side of the anchor is extended row by row, as BLAST extends a seed. A row keeps only the
// cells whose score is near the best so far, so it has about a dozen whatever the period.

#include "repeats/alignment.h"

#include <algorithm>
#include <array>

namespace statelane::repeats {
namespace {

// Only so many letters on each side vote on the consensus, which bounds the memory.
constexpr u64 kTracedRows = 1 << 16;

// The commonest of the letters with its count. `preferred` wins a tie.
std::pair<char, u64> commonest(std::string_view letters, char preferred) {
  std::array<u32, 256> counts{};
  for (const char letter : letters) ++counts[u8(letter)];
  char best = preferred;
  for (const char letter : letters) best = counts[u8(letter)] > counts[u8(best)] ? letter : best;
  return {best, counts[u8(best)]};
}

}  // namespace

// `unit` reads away from the anchor.
void Aligner::extend(Side& side, std::string_view unit) {
  const u64 rows = side.forward ? sequence_.size() - anchor_ : anchor_;
  // Copies of a longer unit may have longer stretches that differ.
  const std::int64_t drop = std::min<std::int64_t>(70, 24 + std::ssize(unit) / 2);
  side.best = side.best_traced = {};
  side.matches.assign(1, {});
  side.steps.assign(drop / kErrorPenalty + 1, Step::deletion);
  side.row_origins.assign(1, 0);
  row_.clear();
  for (std::int64_t score = 0; score >= -drop; score -= kErrorPenalty) row_.push_back(score);

  u64 first = 0;  // the column of row_[0]
  for (u64 row = 1; row <= rows && !row_.empty(); ++row) {
    const char letter = letter_at(side, row);
    const bool traced = row <= kTracedRows;
    const std::int64_t least = side.best.score - drop;
    if (traced) side.row_origins.push_back(side.steps.size() - first);
    next_row_.clear();
    std::int64_t score = least - 1;
    u64 phase = (first + unit.size() - 1) % unit.size();
    for (u64 at = 0; at <= row_.size() || score - kErrorPenalty >= least; ++at) {
      score -= kErrorPenalty;
      Step step = Step::deletion;
      if (at < row_.size() && row_[at] - kErrorPenalty >= score) {
        score = row_[at] - kErrorPenalty;
        step = Step::insertion;
      }
      if (at > 0 && at <= row_.size()) {
        const bool equal = letter == unit[phase] && letter != unknown_;
        const std::int64_t diagonal = row_[at - 1] + (equal ? kMatchScore : -kErrorPenalty);
        step = diagonal >= score ? Step::both : step;
        score = std::max(score, diagonal);
        if (equal && traced && step == Step::both) side.note_match({row, first + at, score});
      }
      next_row_.push_back(score);
      if (traced) side.steps.push_back(step);
      if (score > side.best.score) side.best = {row, first + at, score};
      if (++phase == unit.size()) phase = 0;
    }
    if (traced) side.best_traced = side.best;
    while (!next_row_.empty() && next_row_.back() < least) next_row_.pop_back();
    const auto alive = std::ranges::find_if(next_row_, [&](std::int64_t s) { return s >= least; });
    first += alive - next_row_.begin();
    row_.assign(alive, next_row_.end());
  }
}

// Moves the ends of the alignment outward to the best pair of matches that covers enough.
bool Aligner::lengthen(u64 unit_letters) {
  std::int64_t best = kNoScore;
  // The best of the cells after the anchor that would complete the one before it.
  Cell completion{.score = kNoScore};
  u64 next = after_.matches.size();
  for (u64 column = 0; column < before_.matches.size(); ++column) {
    for (; next > less_or_zero(unit_letters, column); --next) {
      if (after_.matches[next - 1].score >= completion.score) completion = after_.matches[next - 1];
    }
    const Cell& beginning = before_.matches[column];
    if (completion.score == kNoScore || beginning.score == kNoScore ||
        beginning.score + completion.score <= best)
      continue;
    best = beginning.score + completion.score;
    before_.best = before_.best_traced = beginning;
    after_.best = after_.best_traced = completion;
  }
  return best != kNoScore;
}

std::optional<Alignment> Aligner::align(u64 anchor, const std::string& unit, u64 unit_letters) {
  anchor_ = anchor;
  extend(after_, unit);
  extend(before_, std::string(unit.rbegin(), unit.rend()));
  if (before_.best.column + after_.best.column < unit_letters && !lengthen(unit_letters))
    return std::nullopt;
  // The unit is turned so that it begins where the repeat does.
  const u64 turn = (unit.size() - before_.best.column % unit.size()) % unit.size();
  return Alignment{{anchor - before_.best.row, anchor + after_.best.row,
                    unit.substr(turn) + unit.substr(0, turn)},
                   before_.best.score + after_.best.score};
}

void Aligner::add_votes(const Side& side, u64 period, std::vector<std::string>& letters,
                        std::vector<std::string>& inserted, std::vector<u64>& deleted) const {
  // The letter of the unit that a column is aligned with.
  const auto phase_of = [&](u64 column) {
    const u64 steps = (column + period - 1) % period;
    return side.forward ? steps : period - 1 - steps;
  };
  for (Cell cell = side.best_traced; cell.row != 0 || cell.column != 0;) {
    const Step step = side.steps[side.row_origins[cell.row] + cell.column];
    if (step == Step::insertion) {
      inserted[phase_of(cell.column + (side.forward ? 1 : 0))] += letter_at(side, cell.row--);
    } else if (step == Step::deletion) {
      ++deleted[phase_of(cell.column--)];
    } else {
      letters[phase_of(cell.column--)] += letter_at(side, cell.row--);
    }
  }
}

std::string Aligner::consensus(const std::string& unit) {
  std::vector<std::string> letters(unit.size());
  std::vector<std::string> inserted(unit.size());  // before each letter of the unit
  std::vector<u64> deleted(unit.size());
  add_votes(before_, unit.size(), letters, inserted, deleted);
  add_votes(after_, unit.size(), letters, inserted, deleted);
  std::string result;
  for (std::size_t phase = 0; phase < unit.size(); ++phase) {
    const auto [extra, insertions] = commonest(inserted[phase], '\0');
    if (insertions != 0 && 2 * insertions >= letters[phase].size() + deleted[phase])
      result += extra;
    if (deleted[phase] <= letters[phase].size())
      result += commonest(letters[phase], unit[phase]).first;
  }
  if (result.empty()) return unit;
  // A unit that is itself several copies is cut down to one.
  return result.substr(0, (result + result).find(result, 1));
}

}  // namespace statelane::repeats
