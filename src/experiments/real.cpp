// The uses that the papers name and did not try.

#include <fmt/core.h>

#include "experiments/curves.h"
#include "experiments/workloads.h"
#include "recognize/automaton_parts.h"
#include "recognize/timing.h"

namespace statelane::experiments {
namespace {

struct Entry {
  std::string_view algorithm;
  std::string_view name;
  enum Group { table, code, ours } group;
};

constexpr std::array<Entry, 17> kEntries{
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
     {"auto", "auto", Entry::ours},
     {"srp", "srp: sr with prefetching", Entry::table},
     {"list", "list: linked lists", Entry::table},
     {"tree", "tree: search trees", Entry::table},
     {"calls", "calls: code that stays put", Entry::code}}};

// The first strings, of at most about so many symbols.
std::span<const std::string_view> first_strings(std::span<const std::string_view> strings, u64 most,
                                                u64& symbols) {
  std::size_t count = 0;
  for (symbols = 0; count < strings.size() && symbols < most; ++count)
    symbols += strings[count].size();
  return strings.first(count);
}

// The first half of the strings gives the order and warms up, and the second half is measured.
class Halves {
 public:
  explicit Halves(const Workload& workload)
      : automaton_(workload.automaton),
        first_(std::span(workload.strings).first((workload.strings.size() + 1) / 2)),
        second_(std::span(workload.strings).subspan(workload.strings.size() / 2)),
        order_(StateOrder::learn(automaton_, first_)) {}

  [[nodiscard]] Measured measure(const std::string& algorithm, const Settings& settings) const {
    constexpr std::size_t kPasses = 7;
    const double seconds = settings.quick ? 0.1 : 0.5;
    Recognizer recognizer(automaton_, algorithm, order_);
    recognize::PassTimer(first_).run(recognizer, seconds / 3);
    recognize::PassTimer timer(second_);
    Measured measured;
    while (measured.times.size() < kPasses)
      measured.times.push_back(1e9 / timer.run(recognizer, seconds / 3).speed());
    // These two walk several strings at once, or change algorithm by the clock.
    if (algorithm == "hot" || algorithm == "auto") return measured;
    const u64 most = settings.quick ? 300'000 : 3'000'000;
    ProcessorModel model(settings.model);
    ModelledRecognizer modelled(automaton_, algorithm, order_, model);
    for (const auto half : {first_, second_}) {
      modelled.run(first_strings(half, most, measured.symbols));
      measured.misses = model.take_counts();
    }
    return measured;
  }

 private:
  const Automaton& automaton_;
  std::span<const std::string_view> first_;
  std::span<const std::string_view> second_;
  StateOrder order_;
};

void compare_on(const Workload& workload, const Settings& settings, Section& section) {
  const automata::Dfa& dfa = recognize::dfa_of(workload.automaton);
  const bool coded = dfa.states() <= 512'000 && dfa.next.size() <= 32'000'000;
  BarPlot plot{fmt::format("{}: {} states, a table of {} MB", workload.title, dfa.states(),
                           figure_text(static_cast<double>(dfa.next.size() * sizeof(u32)) / 1e6)),
               "MB/s (higher is faster)",
               {"The papers' tables", "The papers' code", "Not in the papers"}};
  Figure misses{"real-" + workload.name + "-misses",
                "The times beside the model's misses, all for one symbol.",
                {measured_headings()}};
  misses.rows.front().insert(misses.rows.front().begin(), "Algorithm");
  const Halves halves(workload);
  std::map<std::string_view, Measured> results;
  double done = 0;
  for (const auto& [algorithm, name, group] : kEntries) {
    settings.on_step(done++ / kEntries.size(), fmt::format("{}, {}", workload.name, algorithm));
    if (group == Entry::code && !coded) continue;
    const Measured& measured = results[algorithm] =
        halves.measure(std::string(algorithm), settings);
    plot.bars.push_back({std::string(name), 1e3 / std::ranges::min(measured.times), group});
    misses.rows.push_back(measured_cells(measured, settings.model));
    misses.rows.back().emplace(misses.rows.back().begin(), name);
  }
  section.figures.push_back(
      figure_of("real-" + workload.name,
                workload.description + (coded ? "" : " It is too large to hard-code."), plot));
  section.figures.push_back(std::move(misses));
  for (const Claim& claim :
       {Claim{workload.title + ": reordering may beat the table", "sr", "t"},
        Claim{workload.title + ": a list of moves is slower than the table", "t", "list"}}) {
    section.verdicts.push_back(
        verdict_on(claim, {{dfa.states(), results.at(claim.subject), results.at(claim.baseline)}}));
  }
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
      "recognizer up. The figure is the best of 7 passes over the second half. Both "
      "have a time limit, so a slow algorithm may still be moving states. Bounds and "
      "caches hold a quarter of the states."};
  const auto count = static_cast<int>(workloads.size());
  for (int i = 0; i < count; ++i) {
    compare_on(workloads[i], part_of(settings, i, count), section);
  }
  return section;
}

}  // namespace statelane::experiments
