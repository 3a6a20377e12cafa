// The compiler and the software model, without a simulator.
#include <gtest/gtest.h>

#include "support/random.h"
#include "trial.h"

namespace statelane::test {
namespace {

using testing::IsSubstring;

constexpr std::array kKinds{Kind::decomposed, Kind::nfa, Kind::dfa};

std::string refusal(const std::vector<Pattern>& patterns, const CircuitOptions& options = {}) {
  try {
    std::ignore = Circuit::compile(patterns, options);
  } catch (const Error& error) {
    return error.what();
  }
  return "it compiled";
}

TEST(CircuitModel, DecomposesThePapersExample) {
  const Circuit circuit = Circuit::compile({"A+[AB]{3}D"});
  EXPECT_EQ(circuit.figures().nfa_states, 5);
  EXPECT_EQ(circuit.figures().mnfau_states, 2);
  EXPECT_EQ(circuit.figures().strings, 2);
  EXPECT_PRED_FORMAT2(IsSubstring,
                      "  1 -> 2 [label=\"A\"];\n  2 -> 2 [label=\"A\"];\n"
                      "  2 -> 3 [label=\"[AB][AB][AB]D\"];\n",
                      circuit.dot());
  EXPECT_EQ(modelled(circuit, {"AABAD", "BABAD", "A", "ABAD"}), (Found{{0, 0, 5}}));
}

TEST(CircuitModel, AgreesWithTheScannerOnRandomSets) {
  std::size_t matches = 0;
  for (const u64 seed : seeds(100)) {
    for (const Kind kind : kKinds) {
      const Trial trial = random_trial(seed, kind);
      const Found expected = scanned(trial);
      ASSERT_EQ(modelled(Circuit::compile(trial.patterns, {kind}), trial.packets), expected)
          << "seed " << seed << ", kind " << static_cast<int>(kind) << '\n'
          << trial.text();
      matches += expected.size();
      for (u32 bytes = 2; bytes <= 4 && kind != Kind::dfa; bytes *= 2) {
        const Circuit wide =
            Circuit::compile(trial.patterns, {.kind = kind, .bytes_per_clock = bytes});
        ASSERT_EQ(modelled(wide, trial.packets, bytes), expected)
            << "seed " << seed << ", " << bytes << " bytes\n"
            << trial.text();
      }
    }
  }
  EXPECT_GT(matches, 10'000);
}

TEST(CircuitModel, AgreesOnEveryShortPacket) {
  Trial trial{.packets = {"a", "B", "\n"}};
  for (std::size_t done = 0; trial.packets[done].size() < 7; ++done) {
    for (const char byte : {'a', 'B', '\n'}) trial.packets.push_back(trial.packets[done] + byte);
  }
  for (const char* text : {"^a", "a$", "^$\n", "a$\n", "(?m)^a+$", "\\ba\\B", "(a*B*)*\n",
                           "(?:\\b|a)+B", "a.{5}", "a[aB]{0,5}\n", "(?s)^.{5}", "(?<!aB)a(?!\n)",
                           "a(?=B|$)", "(?i)ab(?-i)aB|Ab", "(aB?){2,}"}) {
    trial.patterns = {text};
    const Found expected = scanned(trial);
    EXPECT_FALSE(expected.empty()) << text;
    for (const Kind kind : kKinds) {
      EXPECT_TRUE(modelled(Circuit::compile({text}, {kind}), trial.packets) == expected) << text;
    }
    for (const u32 bytes : {2, 4}) {
      EXPECT_TRUE(modelled(Circuit::compile({text}, {.bytes_per_clock = bytes}), trial.packets,
                           bytes) == expected)
          << text;
    }
  }
}

// With several bytes a clock these are shift registers, which are not cleared between packets.
TEST(CircuitModel, CountsRepeatsOfEveryLengthInWords) {
  Trial trial;
  for (int count = 5; count < 40; ++count) {
    trial.patterns.emplace_back("a[ab]{" + std::to_string(count) + "}");
    trial.patterns.emplace_back("a[bc]{1," + std::to_string(count) + "}d");
  }
  Random random(1);
  while (trial.packets.size() < 200) {
    std::string& packet = trial.packets.emplace_back();
    for (std::size_t left = random.between(1, 90); left > 0; --left)
      packet += random.one_in(12) ? random.pick({"a", "c", "d"}) : "b";
  }
  for (const u32 bytes : {2, 4}) {
    EXPECT_TRUE(modelled(Circuit::compile(trial.patterns, {.bytes_per_clock = bytes}),
                         trial.packets, bytes) == scanned(trial));
  }
}

TEST(CircuitModel, HasTheStatedLatency) {
  for (const auto& [text, kind, latency] : {std::tuple{"a", Kind::decomposed, 4U},
                                            {"a\\b", Kind::decomposed, 5},
                                            {"a", Kind::dfa, 4},
                                            {"a", Kind::nfa, 2},
                                            {"a$", Kind::nfa, 3}}) {
    const Circuit circuit = Circuit::compile({text}, {kind});
    EXPECT_EQ(circuit.figures().latency, latency);
    CircuitModel model(circuit);
    EXPECT_TRUE(model.clock({true, 'a', true}).ready);
    for (unsigned clock = 1; clock < latency; ++clock) EXPECT_FALSE(model.clock({}).match_valid);
    EXPECT_EQ(model.clock({}).match, std::vector<u32>{0});
  }
}

TEST(CircuitModel, MovesClassesIntoLogicToMeetTheBudget) {
  Trial trial;
  for (int i = 0; i < 40; ++i) {
    const std::string number = std::to_string(i * 37);
    trial.patterns.emplace_back(
        std::string("[a-h]\\d").append(number).append("x[0-2]").append(number));
    trial.packets.push_back(std::string("c7").append(number).append("x1").append(number));
  }
  const Circuit::Figures roomy = Circuit::compile(trial.patterns).figures();
  const Circuit tight = Circuit::compile(trial.patterns, {.memory_bits = roomy.on_chip_bits - 1});
  EXPECT_LT(tight.figures().on_chip_bits, roomy.on_chip_bits);
  EXPECT_GT(tight.figures().mnfau_states, roomy.mnfau_states);
  EXPECT_EQ(modelled(tight, trial.packets), scanned(trial));
}

TEST(CircuitModel, SaysHowMuchMemoryASetNeeds) {
  const std::vector<Pattern> patterns{"(?i)first\\d\\d", "second[xyz]+third"};
  for (const Kind kind : kKinds) {
    const std::string message = refusal(patterns, {.kind = kind, .memory_bits = 1024});
    ASSERT_PRED_FORMAT2(IsSubstring, "the budget is 1 Kbit", message);
    const u64 needed = 1024 * std::stoull(message.substr(message.find("need ") + 5));
    EXPECT_EQ(refusal(patterns, {.kind = kind, .memory_bits = needed}), "it compiled");
    EXPECT_NE(refusal(patterns, {.kind = kind, .memory_bits = needed - 1024}), "it compiled");
  }
}

TEST(CircuitModel, NamesWhatNoCircuitCanHold) {
  Pattern long_match("a+");
  long_match.min_length = 2;
  Pattern inexact("abcd");
  inexact.edit_distance = 1;
  for (const auto& [pattern, cause] : std::vector<std::pair<Pattern, const char*>>{
           {"(a)\\1", "back-reference"},
           {"a++b", "possessive"},
           {"\\X", "\\X"},
           {"a(?=bc)", "looks ahead"},
           {"a*", "empty string"},
           {long_match, "length"},
           {inexact, "errors"},
           {{"1 & 2", Flags::combination}, "combination"}}) {
    EXPECT_PRED_FORMAT2(IsSubstring, cause, refusal({pattern}));
  }
  std::vector<std::size_t> left_out;
  const Circuit circuit =
      Circuit::compile({"a", "(b)\\1", "c"},
                       {.on_error = [&](const auto& error) { left_out.push_back(error.index()); }});
  EXPECT_EQ(left_out, std::vector<std::size_t>{1});
  EXPECT_EQ(modelled(circuit, {"abbc"}), (Found{{0, 0, 1}, {0, 2, 4}}));
}

TEST(CircuitModel, RefusesJustPastItsLimits) {
  Pattern far("a");
  far.min_offset = 65'535;
  EXPECT_EQ(refusal({far}), "it compiled");
  ++far.min_offset;
  EXPECT_PRED_FORMAT2(IsSubstring, "at most 65535", refusal({far}));
  EXPECT_PRED_FORMAT2(IsSubstring, "500000 states", refusal({"(?:a{1000}){501}"}));
  std::vector<Pattern> many;
  many.reserve(31);
  for (int i = 0; i < 31; ++i) many.emplace_back(std::to_string(i) + "x{65000}");
  EXPECT_PRED_FORMAT2(IsSubstring, "2000000 states", refusal(many));
  EXPECT_PRED_FORMAT2(IsSubstring, "too large to build", refusal({"a.{30}"}, {Kind::dfa}));
  EXPECT_EQ(refusal({"a"}, {.name = std::string(100, 'n')}), "it compiled");
  EXPECT_PRED_FORMAT2(IsSubstring, "at most 100", refusal({"a"}, {.name = std::string(101, 'n')}));
  const Circuit circuit = Circuit::compile({"a"});
  EXPECT_THROW(std::ignore = circuit.files({std::string(65'537, 'a')}), Error);
  EXPECT_THROW(std::ignore = circuit.files({""}), Error);
}

}  // namespace
}  // namespace statelane::test
