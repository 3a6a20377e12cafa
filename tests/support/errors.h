// Random text with errors, and random patterns that allow some.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "support/generator.h"

namespace statelane::test {

[[nodiscard]] std::string random_string(std::string_view letters, std::size_t size, Random& random);

// `text` after `count` substitutions of its own bytes, or with `edits` errors of any kind.
[[nodiscard]] std::string with_errors(std::string text, std::size_t count, bool edits,
                                      Random& random);

// Valid patterns, most of which have a distance.
[[nodiscard]] std::vector<Pattern> approximate_patterns(Generator& generator, std::size_t count);

}  // namespace statelane::test
