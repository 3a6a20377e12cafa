// Finds keys that begin with literal bytes by Aho-Corasick in a hot table. It costs the same
// however often the keys begin to match, which is what slows a gram filter: short words in text.
#pragma once

#include "automata/hot_table.h"
#include "scan/filter/key.h"
#include "scan/kernels/kernels.h"

namespace statelane::scan {

class HotFilter {
 public:
  // The arguments outlive the slices.
  Slices build(std::span<const Key> keys, const Columns& columns, Bytes sample, std::size_t budget);

  // Returns the number of offsets that needed a second look.
  std::size_t scan(const Kernels& kernels, Bytes window, Candidates& candidates, Hits& hits);

  [[nodiscard]] std::size_t memory() const noexcept {
    return automaton_.memory() + table_.memory() + memory_of(keys_, ids_);
  }

 private:
  void compare(Bytes window, std::size_t last, automata::AhoCorasick::State state,
               Hits& hits) const;

  automata::AhoCorasick automaton_;
  automata::HotTable table_;
  std::vector<MaskedKey> keys_;  // in the automaton's order
  std::size_t overlap_ = 0;      // how far past a window a key can end
  std::vector<automata::HotTable::Id> ids_;
};

}  // namespace statelane::scan
