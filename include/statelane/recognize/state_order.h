// The states of one DFA, the most used first. SpO and the hot table lay states out in this order.
// It changes how fast a recognizer runs, never what it accepts.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "statelane/recognize/automaton.h"

namespace statelane {

class StateOrder {
 public:
  // These states, then the others breadth first. Throws Error if one is unknown or repeated.
  explicit StateOrder(const Automaton& automaton, std::span<const std::uint32_t> first = {});

  // By the number of visits on a sample, then by first visit.
  [[nodiscard]] static StateOrder learn(const Automaton& automaton,
                                        std::span<const std::string_view> sample);
  [[nodiscard]] static StateOrder learn(const Automaton& automaton,
                                        std::span<const std::vector<std::uint32_t>> sample);

  // Reads states' numbers, with blanks, commas or line ends between them; # begins a comment.
  // States that are left out follow breadth first. Throws Error, which gives `file`, the place and
  // the cause.
  [[nodiscard]] static StateOrder parse(const Automaton& automaton, std::string_view text,
                                        std::string_view file = "order");

  // A saved order is a profile. Throws FormatError if it is damaged, or another automaton's.
  [[nodiscard]] static StateOrder load(const Automaton& automaton, const std::string& path);
  void save(const std::string& path) const;

  // Each state once.
  [[nodiscard]] std::span<const std::uint32_t> states() const noexcept { return states_; }
  [[nodiscard]] bool fits(const Automaton& automaton) const;

 private:
  std::vector<std::uint32_t> states_;
  std::uint64_t fingerprint_ = 0;
};

}  // namespace statelane
