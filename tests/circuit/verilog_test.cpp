// The Verilog, under Icarus Verilog and Verilator's linter.
#include <sstream>

#include "support/peer.h"
#include "support/random.h"
#include "trial.h"

namespace statelane::test {
namespace {

constexpr const char* kSimulate = "iverilog -g2005 -Wall *.v && vvp -n a.out +trace";

struct Trace {
  Found found;
  std::size_t resets = 0;
  std::string verdict;
};

// A packet that a reset cuts off is sent again, so its matches until then do not count.
Trace trace_of(const std::string& output, const Circuit& circuit) {
  Trace trace;
  std::istringstream lines(output);
  for (std::string line; std::getline(lines, line);) {
    std::istringstream words(line);
    std::string word;
    u64 packet = 0;
    if (line.starts_with("reset")) {
      words >> word >> word >> word >> packet;
      trace.found.erase(trace.found.lower_bound({packet, 0, 0}), trace.found.end());
      ++trace.resets;
    } else if (line.starts_with("packet")) {
      u64 bit = 0;
      u64 end = 0;
      words >> word >> packet >> word >> bit >> word >> end;
      trace.found.emplace(packet, circuit.outputs().at(bit).id, end);
    } else {
      trace.verdict += line;
    }
  }
  return trace;
}

// Returns the number of resets.
std::size_t expect_agreement(const Trial& trial, const CircuitOptions& options) {
  const Scratch folder;
  const Circuit circuit = Circuit::compile(trial.patterns, options);
  circuit.save(folder.folder(), trial.packets);
  const Trace trace = trace_of(run_peer(folder, kSimulate), circuit);
  EXPECT_TRUE(trace.verdict.starts_with("PASS")) << trace.verdict << '\n' << trial.text();
  EXPECT_EQ(trace.found, scanned(trial)) << trial.text();
  return trace.resets;
}

// It needs packed tables, every kind of register, and a check of case.
Trial mixed_trial() {
  return {{"(?i)the quick brown fox jumps over a lazy dog", "(?im)^host:[^\\n]*example\\.com$",
           "Mixed[A-F]Case\\d\\b", "id=\\w{2,9};[^;]{40}", "(?<!x)(?:ab|c)+d"},
          {"THE quick brown fox jumps over a lazy dog\nHost: www.example.com\n", "MixedCCase7",
           "mixedCCase7 MixedcCase7", "id=abcdefghi;" + std::string(45, '-'), "xcd abcd", "d"}};
}

std::vector<CircuitOptions> every_form() {
  std::vector<CircuitOptions> forms;
  for (const Kind kind : {Kind::decomposed, Kind::nfa, Kind::dfa}) {
    for (const Table table : {Table::chip, Table::sram, Table::logic}) {
      if (kind != Kind::nfa || table != Table::sram) forms.push_back({kind, table});
    }
  }
  forms.push_back({.bytes_per_clock = 2});
  forms.push_back({.bytes_per_clock = 4});
  forms.push_back({.table = Table::logic, .bytes_per_clock = 2});
  forms.push_back({.kind = Kind::nfa, .bytes_per_clock = 4});
  return forms;
}

TEST(CircuitVerilog, ReportsTheScannersMatchesOnRandomSets) {
  SKIP_WITHOUT_PEER("iverilog");
  std::size_t resets = 0;
  for (const u64 seed : seeds(6)) {
    for (const CircuitOptions& form : every_form()) {
      const u64 own_seed = 3 * seed + static_cast<u64>(form.table);
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", kind " << int(form.kind));
      resets += expect_agreement(random_trial(own_seed, form.kind), form);
    }
  }
  EXPECT_GT(resets, 100);
}

TEST(CircuitVerilog, ReportsThemWithPackedTables) {
  SKIP_WITHOUT_PEER("iverilog");
  const Trial trial = mixed_trial();
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "pairs", Circuit::compile(trial.patterns).report());
  for (const Table table : {Table::chip, Table::sram, Table::logic}) {
    expect_agreement(trial, {.table = table});
  }
  expect_agreement(trial, {.bytes_per_clock = 4});
}

TEST(CircuitVerilog, AcceptsThePapersExample) {
  SKIP_WITHOUT_PEER("iverilog");
  const Trial trial{{"A+[AB]{3}D"}, {"AABAD"}};
  EXPECT_EQ(scanned(trial).size(), 1);
  for (const Kind kind : {Kind::decomposed, Kind::nfa, Kind::dfa}) expect_agreement(trial, {kind});
}

TEST(CircuitVerilog, TheTestbenchNoticesAWrongCircuit) {
  SKIP_WITHOUT_PEER("iverilog");
  const Scratch folder;
  Circuit::compile({"abc"}).save(folder.folder());
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "PASS", run_peer(folder, kSimulate));
  for (const Circuit::File& file : Circuit::compile({"abd"}).files()) {
    if (file.name == "statelane_bytes.hex") folder.write(file.name, file.content);
  }
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "FAIL", run_peer(folder, kSimulate));
  std::filesystem::remove(folder.path("statelane_vectors.hex"));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "FAIL", run_peer(folder, kSimulate));
}

TEST(CircuitVerilog, PassesVerilatorsLint) {
  SKIP_WITHOUT_PEER("verilator");
  const auto expect_clean = [](const Trial& trial, const CircuitOptions& form, const char* files) {
    const Scratch folder;
    Circuit::compile(trial.patterns, form).save(folder.folder());
    EXPECT_EQ(run_peer(folder, std::string("verilator --lint-only -Wall ") + files), "")
        << trial.text();
  };
  u64 seed = seeds(1).front();
  for (const CircuitOptions& form : every_form()) {
    expect_clean(random_trial(seed++, form.kind), form, "statelane_matcher.v");
  }
  expect_clean({{"a"}}, {}, "statelane_matcher.v");
  expect_clean({{"a^"}}, {}, "--timing *.v");
  expect_clean(mixed_trial(), {}, "statelane_matcher.v");
  expect_clean(mixed_trial(), {.table = Table::sram}, "--timing *.v");
  expect_clean(mixed_trial(), {.bytes_per_clock = 4}, "--timing *.v");
  expect_clean({{"^a"}}, {.bytes_per_clock = 2}, "statelane_matcher.v");
}

}  // namespace
}  // namespace statelane::test
