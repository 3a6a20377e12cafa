// Runs one automaton by one algorithm. All algorithms accept the same strings. A recognizer changes
// as it runs, so each thread needs its own.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "statelane/recognize/automaton.h"
#include "statelane/recognize/state_order.h"

namespace statelane {

struct AlgorithmInfo {
  std::string name;
  std::string summary;
  bool needs_dfa = true;  // if not, it simulates an NFA
};

[[nodiscard]] std::vector<AlgorithmInfo> algorithms();
// `algorithm` may have parameters. Throws AlgorithmError if its name is unknown.
[[nodiscard]] AlgorithmInfo algorithm_info(std::string_view algorithm);

// An algorithm's text is malformed, or breaks a rule, which what() states.
class AlgorithmError : public Error {
 public:
  using Error::Error;
};

// The system denies executable memory, or there is no code generator for its processor.
class MachineCodeError : public Error {
 public:
  using Error::Error;
};

// Kept by `sr` and the thesis's 168 algorithms. A step reads one symbol in one state.
struct Counters {
  std::uint64_t steps = 0;
  std::uint64_t reordered = 0;     // states that SpO gave another place
  std::uint64_t first_visits = 0;  // states that DSA, AVC or SR met for the first time
  std::uint64_t hits = 0;          // steps in a state that they had moved before
  std::uint64_t misses = 0;        // their other steps
  std::uint64_t copies = 0;        // states that DSA or SR copied
  std::uint64_t swaps = 0;         // exchanges of two states by AVC
  std::uint64_t evictions = 0;     // states that lost their place to another

  friend bool operator==(const Counters&, const Counters&) = default;
};

// One of an algorithm's arrays, under its name in the papers. -1 is "none".
struct TraceArray {
  std::string name;
  std::vector<std::int32_t> values;
  std::uint32_t row_length = 0;  // 0 unless it is a table
};

class Recognizer {
 public:
  enum class Core { both, table, code };

  // `algorithm` is a name and its parameters, such as "tb1:bound=100,policy=lru". Throws
  // AlgorithmError, MachineCodeError, or Error if the order is another automaton's.
  explicit Recognizer(Automaton automaton, std::string_view algorithm = "auto");
  Recognizer(Automaton automaton, std::string_view algorithm, StateOrder order);
  Recognizer(Recognizer&&) noexcept;
  Recognizer& operator=(Recognizer&&) noexcept;
  ~Recognizer();

  // Whole strings. A symbol outside the alphabet rejects one. These end with restart().
  [[nodiscard]] bool accepts(std::string_view text);
  [[nodiscard]] bool accepts(std::span<const std::uint32_t> symbols);
  // A batch, which is faster. Sets each string's verdict to 1 or 0.
  void accepts_each(std::span<const std::string_view> strings, std::span<std::uint8_t> verdicts);
  void accepts_each(std::span<const std::vector<std::uint32_t>> strings,
                    std::span<std::uint8_t> verdicts);

  // One string in pieces.
  void feed(std::string_view text);
  void feed(std::span<const std::uint32_t> symbols);
  // Whether the pieces so far make an accepted string.
  [[nodiscard]] bool accepted() const;
  // False once a symbol had no move.
  [[nodiscard]] bool alive() const;
  // Begins another string. States stay where they were moved.
  void restart();
  // Also puts the states back, and zeroes the counters.
  void forget();

  // With every parameter written out.
  [[nodiscard]] const std::string& algorithm() const noexcept;
  [[nodiscard]] Counters counters(Core core = Core::both) const;
  // The current state, "q", or a simulation's active states; and then the algorithm's own arrays.
  [[nodiscard]] std::vector<TraceArray> arrays() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace statelane
