#include "recognize/code/dispatch.h"

#include <algorithm>

namespace statelane::recognize {

DispatchPlanner::DispatchPlanner(const Dfa& dfa, const Coding& coding) : dfa_(dfa) {
  for (u32 unit = 0; unit < (coding.wide() ? dfa.columns() : 256); ++unit) {
    const u32 column = coding.wide() ? unit : coding.column_of()[unit];
    if (runs_.empty() || runs_.back().column != column) runs_.push_back({unit, unit, column});
    runs_.back().high = unit;
  }
}

bool DispatchPlanner::plan_ranges(State state) {
  std::vector<Dispatch::Test>& tests = dispatch_.tests;
  tests.clear();
  for (const Run& run : runs_) {
    const State target = dfa_.step(state, run.column);
    if (tests.empty() || tests.back().target != target) tests.push_back({target, run.low});
    tests.back().high = run.high;
    if (tests.size() > 2 * Dispatch::kMostTests + 1) return false;
  }
  // The target with the most ranges needs no test. Rejection wins a tie, since it is rare.
  const auto ranges_of = [&](const Dispatch::Test& test) {
    return std::pair(std::ranges::count(tests, test.target, &Dispatch::Test::target),
                     test.target == Dfa::kNone);
  };
  dispatch_.otherwise = std::ranges::max(tests, {}, ranges_of).target;
  std::erase_if(tests, [&](const auto& test) { return test.target == dispatch_.otherwise; });
  return tests.size() <= Dispatch::kMostTests;
}

bool DispatchPlanner::plan_masks(State state) {
  if (dfa_.columns() >= 64) return false;
  std::vector<Dispatch::Test>& tests = dispatch_.tests;
  tests.clear();
  dispatch_.otherwise = Dfa::kNone;
  for (u32 column = 0; column < dfa_.columns(); ++column) {
    const State target = dfa_.row(state)[column];
    if (target == Dfa::kNone) continue;
    auto test = std::ranges::find(tests, target, &Dispatch::Test::target);
    if (test == tests.end()) {
      if (tests.size() == Dispatch::kMostTests) return false;
      test = tests.insert(test, {target});
    }
    test->mask |= u64{1} << column;
  }
  return true;
}

const Dispatch& DispatchPlanner::plan(State state, State following) {
  std::vector<Dispatch::Test>& tests = dispatch_.tests;
  // A loop over several ranges, such as letters and digits, would mispredict between them.
  if (plan_ranges(state) && std::ranges::count(tests, state, &Dispatch::Test::target) <= 1) {
    dispatch_.kind = Dispatch::Kind::ranges;
  } else if (plan_masks(state)) {
    dispatch_.kind = Dispatch::Kind::masks;
  } else {
    dispatch_.kind = plan_ranges(state) ? Dispatch::Kind::ranges : Dispatch::Kind::table;
  }
  std::ranges::sort(tests, {}, [&](const Dispatch::Test& test) {
    return std::tuple(test.target != state, test.target == following, test.low, test.mask);
  });
  return dispatch_;
}

}  // namespace statelane::recognize
