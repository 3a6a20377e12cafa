// A database's combinations, checked, and indexed by the ids that they watch.
#pragma once

#include <functional>
#include <limits>
#include <unordered_map>
#include <vector>

#include "scan/logic/formula.h"
#include "statelane/error.h"
#include "statelane/pattern.h"

namespace statelane::scan {

struct Logic {
  static constexpr u32 kNone = std::numeric_limits<u32>::max();

  // What becomes of the matches with one id.
  struct Role {
    bool quiet = false;
    u32 operand = kNone;
    u32 output = kNone;
  };

  // An id that combinations report.
  struct Output {
    u32 id = 0;
    bool first_only = false;
    u32 shared = kNone;  // its number among the outputs that several patterns report
  };

  struct Combination {
    std::vector<Term> terms;  // over operand numbers
    u32 output = 0;
    u64 min_offset = 0;
    u64 max_offset = 0;
  };

  std::unordered_map<u32, Role> roles;  // ids that simply pass have none
  std::vector<Combination> combinations;
  std::vector<std::vector<u32>> watchers;  // the combinations of each operand
  std::vector<u32> negative;               // the combinations that are true before any match
  std::vector<Output> outputs;
  u32 shared_outputs = 0;
  u32 lookahead = 0;  // the longest of the operands that can stream
  std::size_t most_terms = 0;
};

[[nodiscard]] Logic logic_of(const std::vector<Pattern>& patterns,
                             const std::function<void(const PatternError&)>& on_error);

}  // namespace statelane::scan
