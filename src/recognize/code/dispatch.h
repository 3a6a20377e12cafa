// Plans how a hard-coded state picks its successor. It knows no instructions.
#pragma once

#include "recognize/engine.h"

namespace statelane::recognize {

struct Dispatch {
  enum class Kind {
    ranges,  // compare the unit with each test's range
    masks,   // find the column's bit in each test's mask
    table,   // jump through a table, by column
  };

  struct Test {
    State target = Dfa::kNone;
    u32 low = 0;
    u32 high = 0;
    u64 mask = 0;
  };

  // A longer chain of branches is slower than one indirect jump.
  static constexpr std::size_t kMostTests = 4;

  Kind kind = Kind::table;
  std::vector<Test> tests;
  State otherwise = Dfa::kNone;
};

class DispatchPlanner {
 public:
  DispatchPlanner(const Dfa& dfa, const Coding& coding);

  // The test for `following`, whose code comes next, is last. Valid until the next call.
  [[nodiscard]] const Dispatch& plan(State state, State following);

 private:
  // Neighbouring units of one column.
  struct Run {
    u32 low;
    u32 high;
    u32 column;
  };

  bool plan_ranges(State state);
  bool plan_masks(State state);

  const Dfa& dfa_;
  std::vector<Run> runs_;
  Dispatch dispatch_;
};

}  // namespace statelane::recognize
