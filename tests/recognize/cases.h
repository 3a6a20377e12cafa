// Random automata, and strings that get far in them.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <string>

#include "statelane/recognize/automaton.h"
#include "support/random.h"

namespace statelane::test {

// `holes` is the share of missing moves, in percent. Neighbouring symbols often share a move.
inline TransitionTable random_table(Random& random, u32 states, u32 symbols, u32 holes) {
  TransitionTable table{.symbols = symbols, .start = static_cast<u32>(random.below(states))};
  const std::size_t run = random.one_in(2) ? 1 : random.between(1, symbols);
  std::int32_t target = 0;
  for (u32 entry = 0; entry < states * symbols; ++entry) {
    if (entry % symbols == 0 || random.one_in(run)) {
      target = random.below(100) < holes ? -1 : static_cast<std::int32_t>(random.below(states));
    }
    table.next.push_back(target);
  }
  for (u32 state = 0; state < states; ++state) {
    if (random.one_in(2)) table.finals.push_back(state);
  }
  return table;
}

// Most strings avoid the missing moves. Some have one symbol that may be anything.
inline std::vector<u32> random_string(Random& random, const TransitionTable& table,
                                      std::size_t length) {
  std::vector<u32> symbols;
  for (u32 state = table.start; symbols.size() < length;) {
    const std::int32_t* row = &table.next[state * table.symbols];
    auto symbol = static_cast<u32>(random.below(table.symbols));
    for (int tries = 0; tries < 20 && row[symbol] < 0; ++tries)
      symbol = random.below(table.symbols);
    symbols.push_back(symbol);
    state = std::max(row[symbol], 0);
  }
  if (length != 0 && random.one_in(4))
    symbols[random.below(length)] = random.below(table.symbols + 2);
  return symbols;
}

// It knows nothing of the library.
inline bool table_accepts(const TransitionTable& table, std::span<const u32> symbols) {
  auto state = static_cast<std::int32_t>(table.start);
  for (const u32 symbol : symbols) {
    state = symbol < table.symbols ? table.next[state * table.symbols + symbol] : -1;
    if (state < 0) return false;
  }
  return std::ranges::count(table.finals, static_cast<u32>(state)) != 0;
}

inline bool is_installed(const std::string& program) {
  return std::system(("command -v " + program + " >/dev/null").c_str()) == 0;
}

}  // namespace statelane::test

#define SKIP_WITHOUT_PROGRAM(program) \
  if (!::statelane::test::is_installed(program)) GTEST_SKIP() << (program) << " is not installed"
