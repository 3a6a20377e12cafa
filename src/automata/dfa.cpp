#include "automata/dfa.h"

#include <fmt/core.h>

#include <unordered_map>

#include "statelane/error.h"

namespace statelane::automata {

void check_table_size(u64 states, u64 columns) {
  if (states * columns <= kMaxTableEntries) return;
  throw Error(fmt::format(
      "a table of {} states by {} kinds of symbol would pass the limit of 2 GiB", states, columns));
}

Dfa renumbered(const Dfa& dfa, std::span<const Dfa::State> order) {
  std::vector<Dfa::State> number(dfa.states(), Dfa::kNone);
  for (std::size_t i = 0; i < order.size(); ++i) number[order[i]] = static_cast<Dfa::State>(i);
  Dfa result{.alphabet = dfa.alphabet, .start = number[dfa.start]};
  result.next.reserve(order.size() * dfa.columns());
  for (const Dfa::State state : order) {
    result.is_final.push_back(dfa.is_final[state]);
    for (const Dfa::State target : dfa.row(state)) {
      result.next.push_back(target == Dfa::kNone ? target : number[target]);
    }
  }
  return result;
}

std::vector<Dfa::State> breadth_first(const Dfa& dfa) {
  std::vector<Dfa::State> order{dfa.start};
  std::vector<bool> seen(dfa.states());
  seen[dfa.start] = true;
  for (std::size_t i = 0; i < order.size(); ++i) {
    for (const Dfa::State target : dfa.row(order[i])) {
      if (target == Dfa::kNone || seen[target]) continue;
      seen[target] = true;
      order.push_back(target);
    }
  }
  return order;
}

void merge_equal_columns(Dfa& dfa) {
  const std::size_t columns = dfa.columns();
  std::vector<u64> hashes(columns);
  for (std::size_t row = 0; row < dfa.next.size(); row += columns) {
    for (std::size_t c = 0; c < columns; ++c) {
      hashes[c] = std::rotl((hashes[c] ^ static_cast<u32>(dfa.next[row + c])) * kGoldenRatio, 29);
    }
  }
  // Each column's first equal: guessed by its hash, and then checked, a row at a time.
  std::unordered_map<u64, u32> first_with;
  std::vector<u32> equal(columns);
  for (u32 c = 0; c < columns; ++c) equal[c] = first_with.try_emplace(hashes[c], c).first->second;
  for (std::size_t row = 0; row < dfa.next.size(); row += columns) {
    for (u32 c = 0; c < columns; ++c) {
      if (dfa.next[row + c] != dfa.next[row + equal[c]]) equal[c] = c;
    }
  }
  std::vector<u32> kept;
  std::vector<u32> merged(columns);
  for (u32 c = 0; c < columns; ++c) {
    merged[c] = equal[c] == c ? static_cast<u32>(kept.size()) : merged[equal[c]];
    if (equal[c] == c) kept.push_back(c);
  }
  std::size_t size = 0;
  for (std::size_t row = 0; row < dfa.next.size(); row += columns) {
    for (const u32 c : kept) dfa.next[size++] = dfa.next[row + c];
  }
  dfa.next.resize(size);
  dfa.next.shrink_to_fit();
  dfa.alphabet.merge(merged, static_cast<u32>(kept.size()));
}

}  // namespace statelane::automata
