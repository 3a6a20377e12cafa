// Chooses the rules of a set that are searched forward (see forward_search.h) and left out of the
// scan that locates the others.
//
// Each such rule costs a pass of its own over the input. So they are the only rule of a set, and
// otherwise the few rules that have no literal to scan for and can match at nearly every offset.
#pragma once

#include <functional>
#include <vector>

#include "statelane/database.h"
#include "support/byte_set.h"

namespace statelane::scan {

// Whether the pattern suits a forward search: a stream could run it, it has no distance,
// bounds, \G or \K, and it looks only a few bytes around its matches.
[[nodiscard]] bool can_search_forward(const Pattern& pattern);

struct ForwardRules {
  std::vector<u32> ids;  // ascending
  // The bytes that no match of these rules contains. A search that starts before such a byte ends
  // there, and looks fewer than kForwardReach bytes further.
  ByteSet separators;
  Database others;  // the remaining patterns, with their ids
};

// `locators` holds the locator() of each rule, by ascending id. `is_first_only` takes an id.
[[nodiscard]] ForwardRules choose_forward_rules(const Database& locators,
                                                const std::function<bool(u32)>& is_first_only);

inline constexpr std::size_t kForwardReach = 16;

}  // namespace statelane::scan
