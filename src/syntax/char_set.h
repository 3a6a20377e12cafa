// A set of characters while a class is read. Outside UTF-8 mode a character is a byte, and the set
// never touches the heap.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "syntax/forest.h"

namespace statelane::syntax {

class CharSet {
 public:
  explicit CharSet(bool utf8, const ByteSet& low = {}) : low_(low), utf8_(utf8) {}

  // What lies past the last character is left out.
  CharSet& add(CodeRange range);
  CharSet& add(std::span<const CodeRange> ranges);
  CharSet& add(const CharSet& other);
  // Adds the range in every case.
  CharSet& add_caseless(CodeRange range);
  CharSet& invert();

  // The member, if there is just one and it is below 256.
  [[nodiscard]] std::optional<u32> only() const;
  // A byte class where that will do.
  [[nodiscard]] Node node(Forest& forest);

 private:
  void merge_high();

  ByteSet low_;
  std::vector<CodeRange> high_;  // from 256 up; in any order until merge_high()
  std::size_t merged_size_ = 0;
  bool utf8_;
};

}  // namespace statelane::syntax
