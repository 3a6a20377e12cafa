// The automaton of Aho and Corasick in its compact form: a trie in breadth-first order, with
// failure links. It ignores the case of letters, and it stops following a string once no other
// shares its prefix, so what it finds are candidates.
#pragma once

#include <array>
#include <vector>

#include "support/bytes.h"
#include "support/slices.h"

namespace statelane::automata {

class AhoCorasick {
 public:
  // The root is 0.
  using State = u32;

  // The strings are not empty, have at most 255 bytes, and outlive the slices.
  Slices build(std::span<const Bytes> strings);

  [[nodiscard]] std::size_t size() const noexcept { return labels_.size(); }
  [[nodiscard]] std::size_t classes() const noexcept { return classes_; }
  [[nodiscard]] u8 class_of(u8 byte) const noexcept { return class_of_[byte]; }

  [[nodiscard]] State next(State state, u8 byte_class) const noexcept {
    for (;; state = fails_[state]) {
      for (State child = first_children_[state]; child < first_children_[state + 1]; ++child) {
        if (labels_[child] == byte_class) return child;
      }
      if (state == 0) return 0;
    }
  }

  [[nodiscard]] State first_child(State state) const noexcept { return first_children_[state]; }
  [[nodiscard]] u8 label(State state) const noexcept { return labels_[state]; }
  [[nodiscard]] State fail(State state) const noexcept { return fails_[state]; }
  // The nearest state with strings along the failure links, itself included; else 0.
  [[nodiscard]] State output(State state) const noexcept { return outputs_[state]; }
  [[nodiscard]] u32 depth(State state) const noexcept { return depths_[state]; }
  // A state's strings are those of order() from here to the next state's first.
  [[nodiscard]] u32 first_string(State state) const noexcept { return first_strings_[state]; }
  [[nodiscard]] std::span<const u32> order() const noexcept { return order_; }

  [[nodiscard]] std::size_t memory() const noexcept {
    return memory_of(first_children_, labels_, depths_, fails_, outputs_, first_strings_, order_);
  }

 private:
  struct Range {
    u32 from;
    u32 to;
  };

  void add_children(State state, std::span<const Bytes> strings, std::vector<u64>& items,
                    std::vector<Range>& ranges);

  std::array<u8, 256> class_of_{};
  std::size_t classes_ = 1;
  std::vector<State> first_children_;
  std::vector<u8> labels_;
  std::vector<u8> depths_;
  std::vector<State> fails_;
  std::vector<State> outputs_;
  std::vector<u32> first_strings_;
  std::vector<u32> order_;
};

}  // namespace statelane::automata
