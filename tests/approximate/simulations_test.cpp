// The three simulations, against each other and against the judges.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <map>

#include "scan/database/distance.h"
#include "scan/database/simplify.h"
#include "statelane/recognize/recognizer.h"
#include "support/distances.h"
#include "support/errors.h"

namespace statelane::test {
namespace {

using simulate::Simulation;
using Method = Simulation::Method;

constexpr std::array kMethods{Method::sets, Method::bits, Method::dynamic};

// Searches the text, and with `handover` goes on in that method from its middle.
std::vector<Slice> simulated(Method method, const Pattern& pattern, std::string_view input,
                             std::optional<Method> handover = {}) {
  syntax::Forest parsed;
  syntax::Forest forest;
  const syntax::Parsed tree = syntax::parse(pattern.text, pattern.flags, parsed);
  const syntax::Node root = scan::simplify(parsed.trees(), tree.root, {}, forest);
  const simulate::SymbolNfa nfa = simulate::symbol_nfa_of(forest.trees(), root, tree.utf8);
  const simulate::Tolerance tolerance = scan::tolerance_of(pattern, tree.utf8);
  std::unique_ptr<Simulation> simulation = make_simulation(method, nfa, tolerance);
  const Bytes text = bytes_of(input);
  std::vector<Slice> found;
  for (std::size_t at = 0; at <= text.size(); ++at) {
    if (handover && at == text.size() / 2) {
      std::vector<simulate::Partial> partials;
      simulation->list(partials);
      simulation = make_simulation(*handover, nfa, tolerance);
      for (const simulate::Partial& partial : partials)
        simulation->add({0, partial.state, partial.errors});
    }
    if (tree.utf8 && simulate::is_inside_character(text, at)) continue;
    simulation->add({at});
    const Simulation::Closure closure = simulation->close({text}, at);
    if (closure.distance) found.push_back({handover ? 0 : closure.start, at, *closure.distance});
    consume_at(*simulation, text, at, tree.utf8);
  }
  return found;
}

// Each end with its least distance, and the start that the method promises.
std::vector<Slice> as_told_by(Method method, const std::vector<Slice>& all) {
  std::vector<Slice> told;
  for (const Slice& slice : all) {
    if (told.empty() || told.back().end != slice.end) told.push_back(slice);
    if (method == Method::dynamic && slice.distance < told.back().distance) told.back() = slice;
    told.back().distance = std::min(told.back().distance, slice.distance);
    if (method == Method::bits) told.back().start = 0;
  }
  return told;
}

TEST(Simulations, EqualTheTableAroundWordBoundaries) {
  for (const u64 seed : seeds(200)) {
    Random random(seed);
    const std::size_t size = std::array{1, 5, 62, 63, 64, 65, 126, 127, 128, 129}.at(seed % 10);
    const bool edits = random.one_in(2);
    const auto distance = static_cast<u32>(random.skewed(0, size - 1));
    const char* const letters = random.pick({"ab", "ACGT"});
    Pattern pattern(random_string(letters, size, random));
    (edits ? pattern.edit_distance : pattern.hamming_distance) = distance;
    std::string text;
    for (std::size_t errors = distance; errors < distance + 2; ++errors) {
      text += with_errors(pattern.text, errors, edits, random);
      text += random_string(letters, random.below(20), random);
    }
    const std::vector<u32> row = table_of_distances(pattern.text, text, edits, true);
    std::vector<Slice> expected;
    for (u64 end = 0; end < row.size(); ++end) {
      if (row[end] <= distance) expected.push_back({0, end, row[end]});
    }
    for (const Method method : kMethods) {
      ASSERT_EQ(simulated(method, pattern, text, method), expected) << "seed " << seed;
    }
  }
}

TEST(Simulations, AgreeOnRandomPatterns) {
  for (const u64 seed : seeds(150)) {
    Generator generator(seed);
    Random& random = generator.random();
    Pattern pattern = approximate_patterns(generator, 1).front();
    if (random.one_in(5)) pattern.edit_distance = pattern.hamming_distance = 0;
    const std::string text = with_errors(generator.input({pattern}, 80), 6, true, random);
    SCOPED_TRACE(describe(pattern) + " on " + testing::PrintToString(text));
    const std::vector<Slice> all = slices_within(pattern, text);
    for (const Method method : kMethods) {
      ASSERT_EQ(simulated(method, pattern, text), as_told_by(method, all));
      ASSERT_EQ(simulated(method, pattern, text, random.pick(kMethods)),
                as_told_by(Method::bits, all));
    }
  }
}

TEST(Simulations, RecognizeWhatIsNearAWordOfAnyNfa) {
  for (const u64 seed : seeds(60)) {
    Random random(seed);
    // Each word is a chain from one of two initial states, and ends in an empty move.
    std::vector<std::string> words;
    ArcList list{.initials = {0, 1}, .finals = {2}};
    u32 states = 3;
    for (u32 i = 0; i < 3; ++i) {
      u32 from = i % 2;
      for (const char letter :
           words.emplace_back(random_string("abc", random.skewed(0, 70), random))) {
        list.arcs.push_back({std::exchange(from, states), states, static_cast<u32>(letter)});
        ++states;
      }
      list.arcs.push_back({from, 2, std::nullopt});
    }
    const Automaton automaton = Automaton::from_arcs(list, {.determinise = false});
    const bool edits = random.one_in(2);
    const std::size_t distance = random.below(4);
    for (const std::string name : {"sets", "bits", "dp"}) {
      Recognizer recognizer(
          automaton, name + (edits ? ":errors=" : ":mismatches=") + std::to_string(distance));
      for (int i = 0; i < 20; ++i) {
        std::string text = with_errors(random.pick(words), random.below(5), edits, random);
        if (random.one_in(3)) text.replace(random.below(text.size() + 1), 1, "?");
        const bool near = std::ranges::any_of(words, [&](const std::string& word) {
          return table_of_distances(word, text, edits, false).back() <= distance;
        });
        ASSERT_EQ(recognizer.accepts(text), near) << name << ", seed " << seed << ": " << text;
      }
    }
  }
}

}  // namespace
}  // namespace statelane::test
