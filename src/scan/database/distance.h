// What a distance means for a pattern: its limits, and how it widens the matches.
#pragma once

#include "scan/database/image.h"
#include "simulate/simulation.h"
#include "syntax/facts.h"
#include "syntax/parser.h"

namespace statelane::scan {

// Of a pattern's states, times its distance plus 1.
inline constexpr u64 kMaxErrorStates = kMaxStates / 2;

[[nodiscard]] inline u32 distance_of(const Pattern& pattern) noexcept {
  return std::max(pattern.edit_distance, pattern.hamming_distance);
}

// `characters` is Parsed::utf8.
[[nodiscard]] simulate::Tolerance tolerance_of(const Pattern& pattern, bool characters) noexcept;
[[nodiscard]] simulate::Tolerance tolerance_of(Image image, u32 rule) noexcept;

// Takes the parsed tree of a pattern with a distance. Throws PatternError.
void check_distance(const Pattern& pattern, const syntax::Trees& trees, const syntax::Node& root,
                    bool characters);

// The facts of all that is within the tolerance of the tree, but `alphabet` stays the tree's own.
[[nodiscard]] syntax::Facts widened_facts(const syntax::Trees& trees, const syntax::Node& root,
                                          simulate::Tolerance tolerance);
// Of a parsed pattern's matches, with its distance if it has one.
[[nodiscard]] syntax::Facts facts_of(const Pattern& pattern, const syntax::Trees& trees,
                                     const syntax::Parsed& parsed);

}  // namespace statelane::scan
