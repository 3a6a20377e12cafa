// An automaton in the AT&T format; its symbol table; a string to recognize; and changes to its
// saved state order, whose checksum is then repaired.
#include <optional>

#include "input.h"
#include "statelane/recognize/generate.h"
#include "statelane/recognize/recognizer.h"
#include "support/checksum.h"
#include "support/random.h"
#include "targets.h"

namespace statelane::fuzz {
namespace {

// Each byte but '0' flips bits of the saved order, from its end; too many cut it short. Throws
// FormatError.
StateOrder altered_order(const Automaton& automaton, std::string_view changes) {
  constexpr std::size_t kChecksumAt = 16, kCheckedFrom = 24;
  // Saving waits for the disk, so it is done only for an input that asks.
  if (changes.empty()) return StateOrder(automaton);
  StateOrder(automaton).save(scratch().path("order"));
  std::string saved = scratch().read("order");
  for (std::size_t i = 0; i < std::min(changes.size(), saved.size()); ++i) {
    saved[saved.size() - 1 - i] ^= static_cast<char>(changes[i] ^ '0');
  }
  saved.resize(saved.size() - (changes.size() > saved.size() ? changes.size() % saved.size() : 0));
  if (saved.size() >= kCheckedFrom) {
    const u64 sum = checksum(bytes_of(saved).subspan(kCheckedFrom));
    std::memcpy(&saved[kChecksumAt], &sum, sizeof sum);
  }
  return StateOrder::load(automaton, scratch().write("order", saved));
}

void run_automaton(std::string_view input) {
  static const std::vector<AlgorithmInfo> all_algorithms = algorithms();
  const AutomatonOptions options{.max_states = 300};
  AttText text;
  text.arcs = take_part(input);
  text.symbols = take_part(input);
  const std::string_view string = take_part(input);
  std::optional<Automaton> automaton;
  attempt([&] { automaton = Automaton::from_att(text, options); });
  if (!automaton) return;

  const std::vector<u32> symbols = automaton->symbols_of(string);
  const bool accepted = automaton->accepts(symbols);
  require(automaton->minimised().accepts(symbols) == accepted, "minimising keeps the language");
  test::Random random(checksum(bytes_of(string)));
  attempt([&] {
    Recognizer recognizer(*automaton, random.pick(all_algorithms).name,
                          altered_order(*automaton, input));
    require(recognizer.accepts(symbols) == accepted, "each algorithm agrees with the plain walk");
  });
}

// A token file, and a sample to train on.
void run_lexer(std::string_view input) {
  const std::string_view tokens = take_part(input);
  attempt([&] { std::ignore = to_lexer(tokens, {.sample = input, .max_states = 300}); });
}

}  // namespace

const Target kLexer{"lexer", run_lexer};
const Target kAutomata{"automata", run_automaton};

}  // namespace statelane::fuzz
