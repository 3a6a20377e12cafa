// The thesis's 168 algorithms as choices: 12 sets of strategies for a table, 12 for code, and
// 12 x 12 for both.
#pragma once

#include <optional>

#include "recognize/parameters.h"

namespace statelane::recognize {

struct Strategies {
  enum class Dsa { none, unbounded, bounded };

  Dsa dsa = Dsa::none;
  bool spo = false;
  bool avc = false;
};

struct Recipe {
  std::optional<Strategies> table;
  std::optional<Strategies> code;

  [[nodiscard]] std::string name() const;
  [[nodiscard]] std::string summary() const;
};

[[nodiscard]] const std::vector<Recipe>& recipes();

enum class Policy { direct, set, lru, none };

// One core's states and strategies, with every number settled.
struct Layout {
  u32 first = 0;  // it has `count` states from this one on
  u32 count = 0;
  bool ordered = false;  // by SpO
  u32 cacheable = 0;     // AVC handles the states in this many first places,
  u32 cache = 0;         // and keeps this many in its cache
  u32 bound = 0;         // DSA handles the rest, and keeps this many copies
  Policy policy = Policy::direct;
  u32 ways = 1;
  std::string prefix;  // of its parameters and arrays

  [[nodiscard]] bool moves() const noexcept { return cache != 0 || bound != 0; }
};

struct Layouts {
  std::optional<Layout> table;
  std::optional<Layout> code;
};

// The name in `parameters` is a recipe's. Throws AlgorithmError if they break the thesis's rules.
[[nodiscard]] Layouts lay_out(Parameters& parameters, u32 states);

}  // namespace statelane::recognize
