// Fills the table of edit distances, with a cost for each edit that depends on its letters.

#include "spelling/mistakes.h"

#include <algorithm>
#include <limits>
#include <optional>

#include "spelling/letters.h"

namespace statelane::spelling {
namespace {

bool is_vowel(char32_t letter) noexcept {
  return std::u32string_view(U"aeiouy").find(letter) != std::u32string_view::npos;
}

struct Key {
  int row;
  int column;  // in half keys, since each row is shifted against the one above it
};

// On a QWERTY keyboard.
std::optional<Key> key_of(char32_t letter) noexcept {
  constexpr std::array<std::u32string_view, 3> kRows{U"qwertyuiop", U"asdfghjkl", U"zxcvbnm"};
  for (int row = 0; row < std::ssize(kRows); ++row) {
    const std::size_t at = kRows[row].find(letter);
    if (at != std::u32string_view::npos) return Key{row, 2 * int(at) + row};
  }
  return std::nullopt;
}

bool are_neighbours(char32_t a, char32_t b) noexcept {
  const std::optional<Key> one = key_of(a);
  const std::optional<Key> other = key_of(b);
  return one && other && std::abs(one->row - other->row) <= 1 &&
         std::abs(one->column - other->column) <= 2;
}

bool sound_alike(char32_t a, char32_t b) noexcept {
  constexpr std::array<std::u32string_view, 9> kGroups{U"ckq", U"csz", U"dt", U"bp", U"fv",
                                                       U"gj",  U"mn",  U"st", U"vw"};
  return std::ranges::any_of(kGroups, [&](std::u32string_view group) {
    return group.find(a) != group.npos && group.find(b) != group.npos;
  });
}

// The letters beside word[at], or 0 where it has none.
std::array<char32_t, 2> letters_beside(const std::u32string& word, std::size_t at) noexcept {
  return {at == 0 ? U'\0' : word[at - 1], word[at + 1]};
}

Mistake omission(const std::u32string& meant, std::size_t at) {
  const auto [before, after] = letters_beside(meant, at);
  if (std::u32string_view(meant).substr(at) == U"'s") return Mistake::omitted_possessive;
  if (!is_letter_or_mark(meant[at])) return Mistake::omitted_punctuation;
  if (meant[at] == before || meant[at] == after) return Mistake::omitted_double;
  return is_vowel(meant[at]) ? Mistake::omitted_vowel : Mistake::omitted;
}

Mistake insertion(const std::u32string& typed, std::size_t at) noexcept {
  const auto [before, after] = letters_beside(typed, at);
  if (typed[at] == before || typed[at] == after) return Mistake::inserted_double;
  if (is_vowel(typed[at])) return Mistake::inserted_vowel;
  const bool slipped = are_neighbours(typed[at], before) || are_neighbours(typed[at], after);
  return slipped ? Mistake::inserted_neighbour : Mistake::inserted;
}

Mistake replacement(char32_t meant, char32_t typed) noexcept {
  if ((meant < 0x80) != (typed < 0x80)) return Mistake::replaced_accent;
  if (is_vowel(meant) && is_vowel(typed)) return Mistake::replaced_vowel;
  if (sound_alike(meant, typed)) return Mistake::replaced_sound;
  return are_neighbours(meant, typed) ? Mistake::replaced_neighbour : Mistake::replaced;
}

// Cell (i, j) explains the first j typed letters by the first i that were meant.
class MistakeTable {
 public:
  MistakeTable(std::string_view meant, std::string_view typed, const MistakeCosts& costs)
      : meant_(lower_case_characters(meant)),
        typed_(lower_case_characters(typed)),
        costs_(costs),
        cells_((meant_.size() + 1) * (typed_.size() + 1)) {
    cells_.front().cost = 0;
    for (std::size_t i = 0; i <= meant_.size(); ++i) {
      for (std::size_t j = 0; j <= typed_.size(); ++j) fill(i, j);
    }
  }

  [[nodiscard]] std::vector<Mistake> cheapest() const {
    std::vector<Mistake> mistakes;
    for (std::size_t at = cells_.size() - 1; at != 0; at = cells_[at].from) {
      const Cell& cell = cells_[at];
      mistakes.insert(mistakes.end(), cell.mistakes.begin(), cell.mistakes.begin() + cell.count);
    }
    return mistakes;
  }

 private:
  struct Cell {
    float cost = std::numeric_limits<float>::infinity();
    u32 from = 0;
    std::array<Mistake, 3> mistakes{};  // of the step from there
    u8 count = 0;
  };

  [[nodiscard]] std::size_t place(std::size_t i, std::size_t j) const noexcept {
    return i * (typed_.size() + 1) + j;
  }

  void fill(std::size_t i, std::size_t j) {
    const auto step = [&](std::size_t meant, std::size_t typed, std::optional<Mistake> mistake) {
      Cell cell{.from = u32(place(i - meant, j - typed))};
      if (mistake) cell.mistakes[cell.count++] = *mistake;
      if (mistake && cell.from == 0) cell.mistakes[cell.count++] = Mistake::at_first_letter;
      if (mistake && *mistake != Mistake::swapped && place(i, j) + 1 == cells_.size())
        cell.mistakes[cell.count++] = Mistake::at_last_letter;
      cell.cost = cells_[cell.from].cost + cost_of({cell.mistakes.data(), cell.count}, costs_);
      if (cell.cost < cells_[place(i, j)].cost) cells_[place(i, j)] = cell;
    };
    if (i > 0) step(1, 0, omission(meant_, i - 1));
    if (j > 0) step(0, 1, insertion(typed_, j - 1));
    if (i == 0 || j == 0) return;
    if (meant_[i - 1] == typed_[j - 1]) return step(1, 1, std::nullopt);
    step(1, 1, replacement(meant_[i - 1], typed_[j - 1]));
    if (i > 1 && j > 1 && meant_[i - 1] == typed_[j - 2] && meant_[i - 2] == typed_[j - 1])
      step(2, 2, Mistake::swapped);
  }

  std::u32string meant_;
  std::u32string typed_;
  const MistakeCosts& costs_;
  std::vector<Cell> cells_;
};

}  // namespace

std::vector<Mistake> explain_mistakes(std::string_view meant, std::string_view typed,
                                      const MistakeCosts& costs) {
  std::vector<Mistake> mistakes = MistakeTable(meant, typed, costs).cheapest();
  // A capital at the start of a sentence says nothing about the word, so only its lack counts.
  // Where it is the only difference, it is as likely as any mistake can be.
  if (!mistakes.empty() && capitals_of(meant) != Capitals::none &&
      capitals_of(typed) == Capitals::none)
    mistakes.push_back(Mistake::lost_capital);
  return mistakes;
}

float cost_of(std::span<const Mistake> mistakes, const MistakeCosts& costs) noexcept {
  float total = 0;
  for (const Mistake mistake : mistakes) total += costs[std::size_t(mistake)].cost;
  return total;
}

}  // namespace statelane::spelling
