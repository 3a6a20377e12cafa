#include "index/build/prefix_code.h"

#include <algorithm>

namespace statelane::indexing {
namespace {

struct Symbol {
  u64 weight = 0;
  u32 token = 0;
  u32 bits = 0;

  friend auto operator<=>(const Symbol&, const Symbol&) = default;
};

// Package-merge: the best lengths up to `limit`, for at least two symbols, lightest first.
void assign_lengths(std::vector<Symbol>& symbols, u32 limit) {
  using Item = std::pair<u64, bool>;  // a weight, and whether it is a package
  std::vector<std::vector<Item>> levels(limit);
  for (u32 level = 0; level < limit; ++level) {
    std::vector<Item>& items = levels[level];
    for (const Symbol& symbol : symbols) items.emplace_back(symbol.weight, false);
    for (std::size_t at = 1; level > 0 && at < levels[level - 1].size(); at += 2)
      items.emplace_back(levels[level - 1][at - 1].first + levels[level - 1][at].first, true);
    std::inplace_merge(items.begin(), items.begin() + std::ssize(symbols), items.end());
  }
  std::size_t taken = 2 * symbols.size() - 2;
  for (u32 level = limit; level-- > 0;) {
    std::size_t leaves = 0;
    for (const Item& item : std::span(levels[level]).first(taken)) {
      if (!item.second) ++symbols[leaves++].bits;
    }
    taken = 2 * (taken - leaves);
  }
}

struct Draft {
  std::vector<Symbol> symbols;
  u32 limit = 0;
  u64 cost = ~u64{0};
};

// A token that is far too rare for a slot of the table is escaped.
Draft draft_code(const std::vector<Symbol>& lightest_first, u64 total, u32 limit) {
  Draft draft{.limit = limit};
  Symbol escape{.token = kEscapeToken};
  for (std::size_t at = 0; at < lightest_first.size(); ++at) {
    const Symbol& symbol = lightest_first[at];
    const std::size_t left = lightest_first.size() - at;
    if (left > 1 && (left >= 1U << limit || symbol.weight << (limit + 3) < total)) {
      escape.weight += symbol.weight;
    } else {
      draft.symbols.push_back(symbol);
    }
  }
  draft.symbols.insert(std::ranges::lower_bound(draft.symbols, escape), escape);
  assign_lengths(draft.symbols, limit);
  draft.cost = escape.weight * kTokenBits + (u64{16} << limit);
  for (const Symbol& symbol : draft.symbols) draft.cost += symbol.weight * symbol.bits;
  return draft;
}

Draft best_code(const Histogram& histogram) {
  std::vector<Symbol> symbols;
  u64 total = 0;
  for (u32 token = 0; token < kEscapeToken; ++token) {
    if (histogram[token] != 0) symbols.push_back({histogram[token], token});
    total += histogram[token];
  }
  if (symbols.empty()) symbols.emplace_back();
  std::sort(symbols.begin(), symbols.end());
  Draft best;
  for (u32 limit = 1; limit <= kLongestCode && u64{16} << limit < best.cost; ++limit) {
    Draft draft = draft_code(symbols, total, limit);
    if (draft.cost < best.cost) best = std::move(draft);
  }
  return best;
}

}  // namespace

PrefixCode::PrefixCode(const Histogram& histogram) : words_(kTokenCount) {
  Draft code = best_code(histogram);
  std::ranges::reverse(code.symbols);
  table_.resize(std::size_t{1} << code.limit);
  // From the shortest up, each takes the first free slot, and all that share its low bits.
  u32 slot = 0;
  for (const Symbol& symbol : code.symbols) {
    while (table_[slot] != 0) ++slot;
    words_[symbol.token] = {slot, symbol.bits};
    for (std::size_t at = slot; at < table_.size(); at += std::size_t{1} << symbol.bits)
      table_[at] = u16(symbol.token << kCodeLengthBits | symbol.bits);
  }
  const Word escape = words_[kEscapeToken];
  for (u32 token = 0; token < kEscapeToken; ++token) {
    if (words_[token].bits == 0)
      words_[token] = {escape.value | token << escape.bits, escape.bits + kTokenBits};
  }
}

}  // namespace statelane::indexing
