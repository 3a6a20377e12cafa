// One finite automaton, which accepts or rejects whole strings. It never changes, and copies share
// it, so it may be passed by value and used by many threads.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "statelane/error.h"
#include "statelane/pattern.h"

namespace statelane {

// A DFA, written out. Its symbols are 0 to `symbols` - 1.
struct TransitionTable {
  std::uint32_t symbols = 0;
  // One row of `symbols` entries for each state. -1 is no move.
  std::vector<std::int32_t> next;
  std::vector<std::uint32_t> finals;
  std::uint32_t start = 0;
  // If given, the byte that stands for each symbol in text. Otherwise byte b is symbol b.
  std::string letters;
};

// An NFA, written out. A byte of text is the symbol of the same number.
struct ArcList {
  struct Arc {
    std::uint32_t from = 0;
    std::uint32_t to = 0;
    std::optional<std::uint32_t> symbol;  // none: an empty move
  };

  std::vector<Arc> arcs;
  std::vector<std::uint32_t> initials;
  std::vector<std::uint32_t> finals;
};

// What one symbol is, in text.
enum class Tokens {
  bytes,
  characters,  // in UTF-8
  words,       // names or numbers, with spaces or tabs between them
};

// An automaton in the AT&T format, as OpenFst's fstprint writes it.
struct AttText {
  std::string arcs;
  std::string symbols;                  // the symbol table, if there is one
  std::vector<std::uint32_t> initials;  // by default, the state that begins the first line
  std::optional<Tokens> tokens;         // by default, the shortest that fit the labels
  // What errors call the two texts.
  std::string arcs_name = "automaton";
  std::string symbols_name = "symbols";
};

struct AutomatonOptions {
  // The subset construction throws StateLimitError rather than make more.
  std::uint32_t max_states = 1'000'000;
  // If not, an NFA stays one, and only the recognizers that simulate an NFA can run it.
  bool determinise = true;
};

class StateLimitError : public Error {
 public:
  using Error::Error;
};

// A table, and arcs that are deterministic, keep their states and the order of their numbers. The
// rest give the minimal DFA. All throw Error, which names the place and the cause.
class Automaton {
 public:
  // The strings that the pattern matches from their first byte to their last. Throws PatternError.
  [[nodiscard]] static Automaton from_pattern(const Pattern& pattern,
                                              const AutomatonOptions& options = {});
  [[nodiscard]] static Automaton from_words(std::vector<std::string_view> words);
  [[nodiscard]] static Automaton from_table(TransitionTable table);
  [[nodiscard]] static Automaton from_arcs(const ArcList& arcs,
                                           const AutomatonOptions& options = {});
  [[nodiscard]] static Automaton from_att(const AttText& text,
                                          const AutomatonOptions& options = {});

  // The DFA with the fewest states. None of them is a sink, and the start is state 0.
  [[nodiscard]] Automaton minimised(const AutomatonOptions& options = {}) const;

  // False only for an NFA that was not determinised.
  [[nodiscard]] bool is_deterministic() const noexcept;
  [[nodiscard]] std::uint32_t states() const noexcept;

  // Unless they are bytes, text must go through symbols_of() before a recognizer reads it.
  [[nodiscard]] Tokens tokens() const noexcept;
  // A token that is not in the alphabet gives a symbol that is not.
  [[nodiscard]] std::vector<std::uint32_t> symbols_of(std::string_view text) const;

  // The plain walk. A symbol outside the alphabet rejects the string.
  [[nodiscard]] bool accepts(std::string_view text) const;
  [[nodiscard]] bool accepts(std::span<const std::uint32_t> symbols) const;

  // For the library's own use.
  struct Parts;
  explicit Automaton(Parts parts);
  [[nodiscard]] const Parts& parts() const noexcept { return *parts_; }

 private:
  std::shared_ptr<const Parts> parts_;
};

}  // namespace statelane
