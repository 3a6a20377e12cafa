// Runs an NFA without determinising it, exactly or with errors, in the three ways that Holub names.
//
// With k errors the automaton is k + 1 copies of the NFA, and an error leads from one copy to the
// next: a substitution over any symbol, a deletion over none, and an insertion stays in its state.
// No method builds those copies. They accept the same, and differ in what they know about starts.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "simulate/subject.h"
#include "simulate/symbol_nfa.h"

namespace statelane::simulate {

inline constexpr u32 kMaxDistance = 1000;

struct Tolerance {
  u32 distance = 0;
  bool edits = false;           // insertions and deletions too, not only substitutions
  bool exact_newlines = false;  // a CR or LF of the input is never an error
  bool characters = false;      // text is read as UTF-8

  // The errors that a way may have after it has read `symbol` wrongly.
  [[nodiscard]] u32 allowed_at(u32 symbol) const noexcept {
    return exact_newlines && (symbol == '\n' || symbol == '\r') ? 0 : distance;
  }
};

// A match under way.
struct Partial {
  u64 start = 0;
  u32 state = 0;
  u32 errors = 0;
};

class Simulation {
 public:
  enum class Method {
    sets,     // a list of active states; an end gets the leftmost start of all its matches
    bits,     // a row of bits for each number of errors; every start is 0
    dynamic,  // the least errors for each state; an end gets the leftmost start of its best matches
  };

  struct Closure {
    std::optional<u32> distance;  // the least of the matches that end here
    u64 start = 0;
    bool unknown = false;  // a question could not be settled, and counted as false
  };

  Simulation() = default;
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  virtual ~Simulation() = default;

  virtual void clear() noexcept = 0;
  // Calls come by ascending start. `{start}` begins a match.
  virtual void add(Partial partial) = 0;
  // Follows all that consumes nothing. Questions are about the offset `at`.
  virtual Closure close(const Subject& subject, std::size_t at) = 0;
  // After close().
  virtual void consume(u32 symbol) = 0;

  // These two come before close(). A list is enough for any method to go on from.
  [[nodiscard]] virtual bool empty() const noexcept = 0;
  virtual void list(std::vector<Partial>& partials) const = 0;

  [[nodiscard]] virtual std::size_t memory() const noexcept = 0;
};

// The automaton outlives the result.
[[nodiscard]] std::unique_ptr<Simulation> make_simulation(Simulation::Method method,
                                                          const SymbolNfa& nfa,
                                                          Tolerance tolerance);

// Whether `at` lies within a UTF-8 character, where a simulation takes no step.
[[nodiscard]] inline bool is_inside_character(Bytes text, std::size_t at) noexcept {
  if (at >= text.size() || !utf8::is_continuation(text[at])) return false;
  for (std::size_t back = 1; back <= 3 && back <= at; ++back) {
    if (utf8::decode(text, at - back).size > back) return true;
  }
  return false;
}

// Consumes the symbol at `at`. No match passes the end of the text, or malformed UTF-8.
inline void consume_at(Simulation& simulation, Bytes text, std::size_t at, bool characters) {
  if (!characters && at < text.size()) return simulation.consume(text[at]);
  const utf8::Character found = utf8::decode(text, at);
  found.size != 0 ? simulation.consume(found.code) : simulation.clear();
}

}  // namespace statelane::simulate
