// How likely it is that one word was typed for another.
//
// Each kind of mistake has a cost, which is the negative logarithm of its relative likelihood. The
// cost of a misspelling is that of the cheapest list of mistakes that explains it.
#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "support/bytes.h"

namespace statelane::spelling {

enum class Mistake : u8 {
  omitted,
  omitted_vowel,
  omitted_double,  // "leter"
  omitted_punctuation,
  omitted_possessive,  // the apostrophe before a last s
  inserted,
  inserted_vowel,
  inserted_double,     // "untill"
  inserted_neighbour,  // its key is next to that of a letter beside it
  swapped,
  replaced,
  replaced_vowel,      // by a vowel
  replaced_neighbour,  // by the letter of a neighbouring key
  replaced_sound,      // by a letter that sounds alike
  replaced_accent,     // one of the two is not ASCII

  // These add to the cost of another mistake, or of the word.
  at_first_letter,
  at_last_letter,
  lost_capital,
};

inline constexpr std::size_t kMistakes = std::size_t(Mistake::lost_capital) + 1;

struct MistakeCost {
  std::string_view name;
  float cost;
};
using MistakeCosts = std::array<MistakeCost, kMistakes>;

// The measurement `spelling-costs` of the spelling benchmark fits these to half of codespell's
// misspellings. Those have no accents, so that cost is a guess.
inline constexpr MistakeCosts kMistakeCosts{{
    {"omitted", 4.7F},
    {"omitted_vowel", 4.1F},
    {"omitted_double", 2.5F},
    {"omitted_punctuation", 1.4F},
    {"omitted_possessive", 8.8F},
    {"inserted", 7.1F},
    {"inserted_vowel", 5.9F},
    {"inserted_double", 3.5F},
    {"inserted_neighbour", 6.7F},
    {"swapped", 3.9F},
    {"replaced", 9.0F},
    {"replaced_vowel", 6.2F},
    {"replaced_neighbour", 7.0F},
    {"replaced_sound", 5.7F},
    {"replaced_accent", 4.0F},
    {"at_first_letter", 1.9F},
    {"at_last_letter", 0.5F},
    {"lost_capital", 5.5F},
}};

// The cheapest mistakes that turn `meant` into `typed`. Case counts only as Mistake::lost_capital.
[[nodiscard]] std::vector<Mistake> explain_mistakes(std::string_view meant, std::string_view typed,
                                                    const MistakeCosts& costs);

[[nodiscard]] float cost_of(std::span<const Mistake> mistakes, const MistakeCosts& costs) noexcept;

}  // namespace statelane::spelling
