// `auto` beside the plain table, and beside the best of the thesis's algorithms.

#include <random>

#include "bench/products/recognize/measurements.h"
#include "bench/support/clock.h"
#include "experiments/workloads.h"
#include "recognize/thesis/recipe.h"
#include "statelane/recognize/tune.h"

namespace statelane::bench {
namespace {

using experiments::Workload;

// A complete random DFA over 10 symbols with half its states final, on random strings.
Workload random_workload(std::string title, u32 states, std::size_t bytes, bool one_string) {
  std::mt19937_64 random(states);
  TransitionTable table{10, std::vector<std::int32_t>(std::size_t{states} * 10)};
  for (std::int32_t& target : table.next) target = static_cast<std::int32_t>(random() % states);
  for (u32 state = 0; state < states; state += 2) table.finals.push_back(state);
  auto text = std::make_shared<std::string>(bytes, '\0');
  for (char& symbol : *text) symbol = static_cast<char>(random() % 10);
  std::vector<std::string_view> strings;
  for (std::size_t at = 0; at < bytes; at += strings.back().size()) {
    strings.push_back(std::string_view(*text).substr(at, one_string ? bytes : 8 + random() % 113));
  }
  return {.title = std::move(title),
          .automaton = Automaton::from_table(std::move(table)),
          .text = text,
          .strings = std::move(strings)};
}

// Making 156 kinds of code for a large automaton would
// take minutes, so there the tables meet only `h` and `m`.
std::vector<std::string> candidates(const Workload& workload) {
  std::vector<std::string> names;
  for (const recognize::Recipe& recipe : recognize::recipes()) {
    if (workload.automaton.states() <= 10'000 || !recipe.code || recipe.name().size() == 1) {
      names.push_back(recipe.name());
    }
  }
  return names;
}

// The two that do best in a short trial.
std::vector<std::string> finalists(const Workload& workload) {
  const TuneOptions options{candidates(workload), 0.006};
  std::vector<std::string_view> sample;
  for (const std::string_view string :
       std::span(workload.strings).first(std::min<std::size_t>(workload.strings.size(), 20'000))) {
    sample.push_back(string.substr(0, 1 << 20));
  }
  const std::vector<Timing> ranking = tune(workload.automaton, sample, options);
  return {ranking[0].algorithm, ranking[1].algorithm};
}

// Those in its first 4 MiB.
void keep_first_strings(Workload& workload) {
  const char* const end =
      workload.text->data() + std::min<std::size_t>(workload.text->size(), 4 << 20);
  std::erase_if(workload.strings, [&](std::string_view string) { return string.data() >= end; });
}

void add_row(Table& table, Workload workload) {
  keep_first_strings(workload);
  std::vector<std::string> names{"auto", "t"};
  for (const std::string& name : finalists(workload)) {
    if (name != "t") names.push_back(name);
  }
  const std::span strings(workload.strings);
  const StateOrder order = StateOrder::learn(workload.automaton, strings.first(strings.size() / 8));
  std::vector<Runner> runners;
  for (const std::string& name : names) {
    // `auto` runs as it does by default, with no order.
    auto recognizer = name == "auto"
                          ? std::make_shared<Recognizer>(workload.automaton)
                          : std::make_shared<Recognizer>(workload.automaton, name, order);
    runners.emplace_back(
        [=](std::vector<u8>& verdicts) { recognizer->accepts_each(strings, verdicts); });
  }
  const std::vector<Standing> standings = take_turns(runners, strings.size());
  const auto best = std::ranges::min_element(standings.begin() + 1, standings.end(), {},
                                             &Standing::lead_of_first);
  double bytes = 0;
  for (const std::string_view string : strings) bytes += static_cast<double>(string.size());
  const std::string& winner = names[best - standings.begin()];
  table.add({workload.title, workload.automaton.states(), bytes / kMega / standings[0].seconds,
             standings[1].lead_of_first, candidates(workload).size(),
             winner.substr(0, winner.find(':')), best->lead_of_first});
}

}  // namespace

Table auto_against_the_thesis(const Folders& folders) {
  Table table{{"Input", 38},       {"States", 8}, "auto, MB/s", "Times t",
              "Of the 168, tried", "The best",    "Times that"};
  add_row(table, random_workload("One random string", 16, 4 << 20, true));
  add_row(table, random_workload("Batch of random strings", 10'000, 2 << 20, false));
  add_row(table, random_workload("Batch of random strings", 1'000'000, 1 << 19, false));
  add_row(table, experiments::dictionary_workload(
                     folders.shared / "data/rules/dictionary/english-sorted.txt",
                     folders.shared / "data/corpus/text/en-books.txt"));
  add_row(table,
          experiments::intrusion_workload(folders.shared / "workloads/snort-contents.patterns",
                                          folders.shared / "workloads/payloads.records"));
  return table;
}

}  // namespace statelane::bench
