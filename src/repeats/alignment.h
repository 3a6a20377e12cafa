// Aligns a sequence with endless copies of a unit, and finds the unit that fits it best.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "statelane/repeats/repeats.h"
#include "support/bytes.h"

namespace statelane::repeats {

// The weights that Tandem Repeats Finder recommends.
inline constexpr int kMatchScore = 2;
inline constexpr int kErrorPenalty = 7;  // for a substitution, an insertion or a deletion

struct Alignment {
  Repeat repeat;
  std::int64_t score = 0;
};

class Aligner {
 public:
  Aligner(std::string_view sequence, std::optional<char> unknown)
      : sequence_(sequence), unknown_(unknown) {}

  // The best alignment in which a copy of the unit begins at `anchor`, of those that cover at least
  // `unit_letters` letters of the copies. Nothing if the sequence is too unlike them for that.
  [[nodiscard]] std::optional<Alignment> align(u64 anchor, const std::string& unit,
                                               u64 unit_letters);
  // The unit that most copies in the last alignment agree on. It may have another length.
  [[nodiscard]] std::string consensus(const std::string& unit);

 private:
  static constexpr std::int64_t kNoScore = -1000;

  enum class Step : u8 { both, insertion, deletion };

  // A cell of the table: so many letters of the sequence, and of the copies, on one side.
  struct Cell {
    u64 row = 0;
    u64 column = 0;
    std::int64_t score = 0;
  };

  // The table for one side of the anchor.
  struct Side {
    bool forward;
    Cell best;
    Cell best_traced;           // of the rows that `steps` covers
    std::vector<Cell> matches;  // for each column of those rows, its best cell that is a match
    std::vector<Step> steps;
    std::vector<u64> row_origins;  // what to add to a column to get its place in `steps`

    void note_match(const Cell& cell) {
      if (cell.column >= matches.size()) matches.resize(cell.column + 1, {.score = kNoScore});
      if (cell.score > matches[cell.column].score) matches[cell.column] = cell;
    }
  };

  void extend(Side& side, std::string_view unit);
  [[nodiscard]] bool lengthen(u64 unit_letters);
  [[nodiscard]] char letter_at(const Side& side, u64 row) const noexcept {
    return sequence_[side.forward ? anchor_ + row - 1 : anchor_ - row];
  }
  void add_votes(const Side& side, u64 period, std::vector<std::string>& letters,
                 std::vector<std::string>& inserted, std::vector<u64>& deleted) const;

  std::string_view sequence_;
  std::optional<char> unknown_;
  u64 anchor_ = 0;
  Side after_{true};
  Side before_{false};
  std::vector<std::int64_t> row_;
  std::vector<std::int64_t> next_row_;
};

}  // namespace statelane::repeats
