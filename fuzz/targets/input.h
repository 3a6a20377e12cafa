// What all targets do with their input.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>
#include <string_view>

#include "rules/scratch.h"
#include "statelane/error.h"

namespace statelane::fuzz {

// It stands between the parts of an input, such as rules and the data to run them on.
inline constexpr std::string_view kDivider = "\n%%\n";

// Takes what precedes the first divider off `rest`, or all of it.
inline std::string_view take_part(std::string_view& rest, std::string_view divider = kDivider) {
  const std::string_view part = rest.substr(0, rest.find(divider));
  rest.remove_prefix(std::min(rest.size(), part.size() + divider.size()));
  return part;
}

[[nodiscard]] inline std::string joined(std::string_view first, std::string_view second) {
  return std::string(first).append(kDivider).append(second);
}

inline void require(bool holds, const char* claim) {
  if (!holds) throw std::logic_error(std::string("it is untrue that ") + claim);
}

// Runs a step that the product may refuse, and returns whether it did not.
template <class Refusal = Error, class Step>
bool attempt(Step step) {
  try {
    step();
    return true;
  } catch (const Refusal& refusal) {
    require(*refusal.what() != '\0', "a refusal has a cause");
    return false;
  }
}

// For the readers that take only a path.
[[nodiscard]] inline const test::Scratch& scratch() {
  static const test::Scratch folder;
  return folder;
}

}  // namespace statelane::fuzz
