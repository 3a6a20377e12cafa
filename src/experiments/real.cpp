// The uses that the papers name and did not try.

#include <fmt/core.h>

#include "experiments/curves.h"
#include "experiments/workloads.h"
#include "recognize/automaton_parts.h"
#include "statelane/recognize/tune.h"

namespace statelane::experiments {
namespace {

struct Entry {
  std::string_view algorithm;
  std::string_view name;
  enum Group { table, code, ours } group;
};

constexpr std::array<Entry, 13> kEntries{
    {{"t", "t: the table", Entry::table},
     {"sr", "sr: state reordering", Entry::table},
     {"tu1", "tu1: unbounded DSA", Entry::table},
     {"tb1", "tb1: bounded DSA", Entry::table},
     {"t2", "t2: SpO", Entry::table},
     {"t3:policy=none", "t3: AVC, no replacement", Entry::table},
     {"h", "h: machine code", Entry::code},
     {"h2", "h2: code with SpO", Entry::code},
     {"hu1", "hu1: code with DSA", Entry::code},
     {"m:split=25%", "m: a quarter is code", Entry::code},
     {"hot:lanes=1", "hot, one lane", Entry::ours},
     {"hot", "hot, in lanes", Entry::ours},
     {"auto", "auto", Entry::ours}}};

Figure compare_on(const Workload& workload, const Settings& settings) {
  const automata::Dfa& dfa = recognize::dfa_of(workload.automaton);
  const bool coded = dfa.states() <= 512'000 && dfa.next.size() <= 32'000'000;
  BarPlot plot{fmt::format("{}: {} states, a table of {} MB", workload.title, dfa.states(),
                           figure_text(static_cast<double>(dfa.next.size() * sizeof(u32)) / 1e6)),
               "MB/s (higher is faster)",
               {"The papers' tables", "The papers' code", "Not in the papers"}};
  double done = 0;
  for (const auto& [algorithm, name, group] : kEntries) {
    settings.on_step(done++ / kEntries.size(), fmt::format("{}, {}", workload.name, algorithm));
    if (group == Entry::code && !coded) continue;
    const TuneOptions options{{std::string(algorithm)}, settings.quick ? 0.1 : 0.5};
    const Timing timing = tune(workload.automaton, workload.strings, options).front();
    if (!timing.refusal.empty()) throw MachineCodeError(timing.refusal);
    plot.bars.push_back({std::string(name), timing.symbols_per_second / 1e6, group});
  }
  return figure_of("real-" + workload.name,
                   workload.description + (coded ? "" : " It is too large to hard-code."), plot);
}

}  // namespace

Section real(const Settings& settings) {
  const RealFiles& files = settings.files;
  std::vector<Workload> workloads;
  if (!files.words.empty()) workloads.push_back(dictionary_workload(files.words, files.text));
  if (!files.strings.empty()) workloads.push_back(intrusion_workload(files.strings, files.traffic));
  if (!files.fasta.empty()) {
    workloads.push_back(dna_workload(files.fasta, 2'000, settings.seed));
    if (!settings.quick) workloads.push_back(dna_workload(files.fasta, 200'000, settings.seed));
  }
  Section section{
      "Real automata",
      "The state order is learned on the first half of the input, which also warms each "
      "recognizer up. The figure is the best pass over the second half. Both "
      "have a time limit, so a slow algorithm may still be moving states. Bounds and "
      "caches hold a quarter of the states."};
  const auto count = static_cast<int>(workloads.size());
  for (int i = 0; i < count; ++i) {
    section.figures.push_back(compare_on(workloads[i], part_of(settings, i, count)));
  }
  return section;
}

}  // namespace statelane::experiments
