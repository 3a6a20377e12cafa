#include "rules/conditions/sequence.h"

#include <algorithm>
#include <array>

#include "support/ascii.h"

namespace statelane::rules {
namespace {

// The compiler maps it to the vectors that every processor of the target has.
using Lanes = u8 __attribute__((vector_size(16)));
constexpr i64 kLanes = sizeof(Lanes);

// Adds the steps whose results it uses. A formula may name its own step.
void add_dependencies(const Step& step, std::vector<int>& steps) {
  const auto add = [&](int other) {
    if (other != kNoStep) steps.push_back(other);
  };
  add(step.after);
  add(step.offset.step);
  if (const auto* literal = std::get_if<Literal>(&step.what)) {
    if (literal->depth) add(literal->depth->step);
  } else if (const auto* formula = std::get_if<Formula>(&step.what)) {
    for (const Expression* part : {&formula->value, &formula->end, &formula->test}) {
      for (const Term& term : part->terms()) {
        if (term.op == Op::value_of || term.op == Op::end_of) add(static_cast<int>(term.operand));
      }
    }
  }
}

}  // namespace

void link_steps(std::vector<Step>& steps) {
  const auto decoder = std::find_if(steps.begin(), steps.end(), [](const Step& step) {
    return std::holds_alternative<Base64>(step.what);
  });
  std::vector<std::vector<int>> inherited(steps.size());
  for (int i = static_cast<int>(steps.size()); i-- > 0;) {
    Step& step = steps[i];
    std::vector<int>& needs = inherited[i];
    step.remembers = needs.empty() && step.buffer != kDecoded;
    add_dependencies(step, needs);
    if (step.buffer == kDecoded) needs.push_back(static_cast<int>(decoder - steps.begin()));
    std::erase_if(needs, [&](int other) { return other >= i; });
    if (needs.empty()) continue;
    std::sort(needs.begin(), needs.end());
    needs.erase(std::unique(needs.begin(), needs.end()), needs.end());
    step.back = needs.back();
    inherited[step.back].insert(inherited[step.back].end(), needs.begin(), needs.end() - 1);
  }
}

// memmem() cannot ignore case, and on literals of a few bytes it is several times slower. This
// tests the first and the last byte at sixteen starts at once, and compares the rest where both
// fit.
i64 find_literal(const Literal& literal, std::string_view text, i64 first, i64 last,
                 i64& work) noexcept {
  const std::string_view wanted = literal.bytes;
  const std::size_t span = wanted.size() - 1;
  const u8 fold = literal.caseless ? 0x20 : 0;
  const u8 front = wanted.front() | fold, back = wanted.back() | fold;
  const auto stands_at = [&](i64 at) {
    work += std::ssize(wanted);
    const std::string_view here(text.data() + at, wanted.size());
    return literal.caseless ? same(here, wanted) : here == wanted;
  };
  i64 at = first;
  for (; at + kLanes - 1 <= last; at += kLanes) {
    const auto fits = ((load<Lanes>(text.data() + at) | fold) == front) &
                      ((load<Lanes>(text.data() + at + span) | fold) == back);
    const auto halves = load<std::array<u64, 2>>(&fits);
    if ((halves[0] | halves[1]) == 0) continue;
    for (i64 lane = 0; lane < kLanes; ++lane) {
      if (fits[lane] == 0 || !stands_at(at + lane)) continue;
      work += at - first;
      return at + lane;
    }
  }
  work += at - first;
  for (; at <= last; ++at) {
    if (static_cast<u8>(text[at] | fold) == front && stands_at(at)) return at;
  }
  return -1;
}

}  // namespace statelane::rules
