// The atoms in an HTTP message. Most of it stood in the stream as it is, and was scanned there; so
// what those scans found is collected, and only the rest is scanned again.
#pragma once

#include <span>
#include <vector>

#include "inputs/capture/messages.h"
#include "rules/snort/run/candidates.h"

namespace statelane::rules::snort {

// For one side of a connection.
class MessageAtoms {
 public:
  // Those of the next piece of the stream.
  void add(std::span<const Atom> atoms, bool after_gap);
  // All that the message's payload holds, and maybe some more.
  [[nodiscard]] std::span<const Atom> of(const capture::HttpMessage& message,
                                         Candidates& candidates);
  // The next message may have begun in the last piece.
  void next_message();

  [[nodiscard]] std::size_t memory() const noexcept { return memory_of(atoms_); }

 private:
  std::vector<Atom> atoms_;
  std::size_t last_begin_ = 0, last_end_ = 0;  // those of the last piece
  bool complete_ = true;
};

}  // namespace statelane::rules::snort
