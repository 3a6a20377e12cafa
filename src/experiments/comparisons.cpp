// Figure 4 of the reordering paper, and Figures 10.2 to 10.6 of the thesis.

#include "experiments/curves.h"

namespace statelane::experiments {
namespace {

using Order = Contender::Order;

// Code takes about 150 bytes a state, and AArch64's jumps span 128 MiB.
constexpr u32 kMostCoded = 512'000;

void add_both_runs(Section& section, const std::string& name, const std::string& title,
                   const std::string& source, const Curves& curves) {
  section.figures.push_back(figure_of(name, source + " The time includes moving the states.",
                                      time_plot(title + ": first run", curves.first)));
  section.figures.push_back(figure_of(
      name + "-again",
      "The best case: the same string again, with the states where the first run left them.",
      time_plot(title + ": second run", curves.again)));
}

}  // namespace

Section reordering(const Settings& settings) {
  const std::vector<Contender> contenders{{"t: the table", "t"}, {"sr: state reordering", "sr"}};
  const Curves whole = measure_curves(contenders, four_segments, part_of(settings, 0, 2));
  const Curves best = measure_curves(
      contenders, [](RandomAutomaton& random) { return random.segment(); },
      part_of(settings, 1, 2));
  return {
      "State reordering",
      "The random automata of the first-visit experiment. Each time is the least of up to 50 runs.",
      {figure_of("reordering",
                 "Four equal segments. The paper found that reordering does not pay on them.",
                 time_plot("State reordering, with the cost of moving", whole.first)),
       figure_of("reordering-again",
                 "Figure 4 of the paper: one segment is read twice from the start, and only the "
                 "second time counts. The paper found sr 60% faster at 9,000 states.",
                 time_plot("State reordering at its best: the same path again", best.again))}};
}

Section table_driven(const Settings& settings) {
  Section section{
      "Table-driven algorithms",
      "Section 10.2 of the thesis, on four equal segments. As there, bounds and caches "
      "hold half the states, direct mapping replaces them except in t3, and SpO's order "
      "is random unless it is said to be learned, from the string itself. Where DSA and "
      "AVC combine, each has half the states, and a bound or cache holds half of those."};
  add_both_runs(section, "table-driven", "A table with one strategy", "Figure 10.2.",
                measure_curves({{"t: the table", "t"},
                                {"tu1: unbounded DSA", "tu1"},
                                {"tb1: bounded DSA", "tb1:bound=50%"},
                                {"t2: SpO, random order", "t2", Order::random},
                                {"t2: SpO, learned order", "t2", Order::learned},
                                {"t3: AVC, no replacement", "t3:cache=50%,policy=none"}},
                               four_segments, part_of(settings, 0, 2)));
  add_both_runs(section, "table-driven-combined", "A table with several strategies", "Figure 10.3.",
                measure_curves({{"t: the table", "t"},
                                {"tu12: DSA, SpO", "tu12", Order::random},
                                {"tb12: bounded DSA, SpO", "tb12:bound=50%", Order::random},
                                {"tu13: DSA, AVC", "tu13"},
                                {"tb13: bounded DSA, AVC", "tb13:bound=25%"},
                                {"tu123: all three", "tu123", Order::random},
                                {"tb123: all, bounded", "tb123:bound=25%", Order::random},
                                {"t23: SpO, AVC", "t23:cache=50%", Order::random}},
                               four_segments, part_of(settings, 1, 2)));
  return section;
}

Section hard_coded(const Settings& settings) {
  const u32 most_moved = settings.quick ? 32'000 : kMostCoded / 2;
  Section section{"Hard-coded algorithms",
                  "Section 10.3 of the thesis, on four equal segments. Bounds and caches hold half "
                  "the states, with no replacement. Code is never writable and executable at once, "
                  "so each move of a state takes system calls."};
  add_both_runs(
      section, "hard-coded", "Machine code with one strategy", "Figure 10.4.",
      measure_curves({{"h: machine code", "h", Order::none, kMostCoded},
                      {"hu1: unbounded DSA", "hu1", Order::none, most_moved},
                      {"hb1: bounded DSA", "hb1:bound=50%,policy=none", Order::none, most_moved},
                      {"h2: SpO, random order", "h2", Order::random, kMostCoded},
                      {"h2: SpO, learned order", "h2", Order::learned, kMostCoded},
                      {"h3: AVC", "h3:cache=50%,policy=none", Order::none, most_moved}},
                     four_segments, settings));
  return section;
}

Section mixed(const Settings& settings) {
  const std::vector<Contender> contenders{
      {"t: the table", "t"},
      {"h: machine code", "h", Order::none, kMostCoded},
      {"m: a quarter is code", "m:split=25%", Order::none, 4 * kMostCoded},
      {"hot: a table by columns", "hot:lanes=1"}};
  const auto mostly_in_table = [](RandomAutomaton& random) {
    const u32 states = random.automaton().states();
    return random.avoiding(states / 4, 4 * std::size_t{states});
  };
  const Curves anywhere = measure_curves(contenders, four_segments, part_of(settings, 0, 2));
  const Curves guided = measure_curves(contenders, mostly_in_table, part_of(settings, 1, 2));
  return {
      "The three cores",
      "Section 10.4 of the thesis. The hot table, with one lane, is not the thesis's.",
      {figure_of("mixed", "Figure 10.5: four equal segments.",
                 time_plot("Table, code and mixed", anywhere.first)),
       figure_of("mixed-guided",
                 "Figure 10.6: about 2% of the steps are in hard-coded states. The thesis found "
                 "m faster than t here.",
                 time_plot("Table, code and mixed, on a path mostly in the table", guided.first))}};
}

}  // namespace statelane::experiments
