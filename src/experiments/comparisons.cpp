// Figure 4 of the reordering paper, Figures 10.2 to 10.6 of the thesis, and the data structures
// that the thesis and Holub propose.

#include "experiments/curves.h"

namespace statelane::experiments {
namespace {

using Order = Contender::Order;

// Code takes about 150 bytes a state, and AArch64's jumps span 128 MiB.
constexpr u32 kMostCoded = 512'000;
// The thesis says that an algorithm "competes" with another. We take that as this share of its
// speed.
constexpr double kCompetes = 0.8;
// The thesis calls an automaton large from here on.
constexpr u32 kLarge = 4000;

void add_both_runs(Section& section, const std::string& name, const std::string& title,
                   const std::string& source, const Curves& curves, const Settings& settings) {
  add_figures(section, name, title + ": first run",
              source + " The time includes moving the states.", curves.first, settings);
  add_figures(
      section, name + "-again", title + ": second run",
      "The best case: the same string again, with the states where the first run left them.",
      curves.again, settings);
}

}  // namespace

Section reordering(const Settings& settings) {
  const std::vector<Contender> contenders{
      {"t: the table", "t"}, {"sr: state reordering", "sr"}, {"srp: with prefetching", "srp"}};
  const Curves whole = measure_curves(contenders, four_segments, part_of(settings, 0, 2));
  const Curves best = measure_curves(
      contenders, [](RandomAutomaton& random) { return random.segment(); },
      part_of(settings, 1, 2));
  Section section{"State reordering", "The random automata of the first-visit experiment."};
  add_figures(section, "reordering", "State reordering, with the cost of moving",
              "Four equal segments.", whole.first, settings);
  add_figures(section, "reordering-again", "State reordering at its best: the same path again",
              "Figure 4 of the paper: one segment is read twice from the start, and only the "
              "second time counts.",
              best.again, settings);
  add_verdict(section, {"Reordering does not pay on four equal segments", "t", "sr"}, whole.first);
  add_verdict(section, {"Reordering wins on a path that was walked before", "sr", "t"}, best.again);
  add_verdict(section, {"It is then 60% faster at about 9,000 states", "sr", "t", 1.6}, best.again,
              8000, 10'000);
  add_verdict(section, {"Prefetching may speed it up further", "srp", "sr"}, best.again);
  return section;
}

Section table_driven(const Settings& settings) {
  Section section{
      "Table-driven algorithms",
      "Section 10.2 of the thesis, on four equal segments. As there, bounds and caches "
      "hold half the states, direct mapping replaces them except in t3, and SpO's order "
      "is random unless it is said to be learned, from the string itself. Where DSA and "
      "AVC combine, each has half the states, and a bound or cache holds half of those."};
  const Curves single = measure_curves({{"t: the table", "t"},
                                        {"tu1: unbounded DSA", "tu1"},
                                        {"tb1: bounded DSA", "tb1:bound=50%"},
                                        {"t2: SpO, random order", "t2", Order::random},
                                        {"t2: SpO, learned order", "t2", Order::learned},
                                        {"t3: AVC, no replacement", "t3:cache=50%,policy=none"}},
                                       four_segments, part_of(settings, 0, 2));
  const Curves combined =
      measure_curves({{"t: the table", "t"},
                      {"tu12: DSA, SpO", "tu12", Order::random},
                      {"tb12: bounded DSA, SpO", "tb12:bound=50%", Order::random},
                      {"tu13: DSA, AVC", "tu13"},
                      {"tb13: bounded DSA, AVC", "tb13:bound=25%"},
                      {"tu123: all three", "tu123", Order::random},
                      {"tb123: all, bounded", "tb123:bound=25%", Order::random},
                      {"t23: SpO, AVC", "t23:cache=50%", Order::random}},
                     four_segments, part_of(settings, 1, 2));
  add_both_runs(section, "table-driven", "A table with one strategy", "Figure 10.2.", single,
                settings);
  add_both_runs(section, "table-driven-combined", "A table with several strategies", "Figure 10.3.",
                combined, settings);
  add_verdict(section, {"SpO beats the table, even with a random order", "t2", "t"}, single.first);
  add_verdict(section, {"Unbounded DSA competes with the table", "tu1", "t", kCompetes},
              single.first);
  add_verdict(section, {"AVC with no replacement competes with the table", "t3", "t", kCompetes},
              single.first);
  add_verdict(section, {"Bounded DSA with direct mapping loses to the table", "t", "tb1"},
              single.first);
  add_verdict(section, {"SpO with DSA beats the table", "tu12", "t"}, combined.first);
  add_verdict(section, {"SpO with AVC beats the table", "t23", "t"}, combined.first);
  add_verdict(section, {"All three strategies together lose to the table", "t", "tb123"},
              combined.first);
  return section;
}

Section hard_coded(const Settings& settings) {
  const u32 most_moved = settings.quick ? 8000 : kMostCoded / 2;
  Section section{
      "Hard-coded algorithms",
      "Section 10.3 of the thesis, on four equal segments. Bounds and caches hold half "
      "the states, with no replacement. Code is never writable and executable at once, "
      "so each move of a state takes system calls. The states of h jump straight to each "
      "other, while those that DSA and AVC move must be called and return. The baseline "
      "'calls' does that too but moves nothing, so it shows what the moving itself gains."};
  const Curves curves =
      measure_curves({{"h: machine code", "h", Order::none, kMostCoded},
                      {"hu1: unbounded DSA", "hu1", Order::none, most_moved},
                      {"hb1: bounded DSA", "hb1:bound=50%,policy=none", Order::none, most_moved},
                      {"h2: SpO, random order", "h2", Order::random, kMostCoded},
                      {"h2: SpO, learned order", "h2", Order::learned, kMostCoded},
                      {"h3: AVC", "h3:cache=50%,policy=none", Order::none, most_moved},
                      {"calls: code that stays put", "calls", Order::none, most_moved}},
                     four_segments, settings);
  add_both_runs(section, "hard-coded", "Machine code with one strategy", "Figure 10.4.", curves,
                settings);
  add_verdict(section, {"SpO speeds up code, even with a random order", "h2", "h"}, curves.first);
  add_verdict(section, {"DSA speeds up code of over 4,000 states", "hu1", "h"}, curves.first,
              kLarge);
  add_verdict(section, {"AVC speeds up code of over 4,000 states", "h3", "h"}, curves.first,
              kLarge);
  add_verdict(
      section,
      {"Once its states have moved, DSA beats code that also calls and returns", "hu1", "calls"},
      curves.again, kLarge);
  add_verdict(
      section,
      {"Once its states have moved, AVC beats code that also calls and returns", "h3", "calls"},
      curves.again, kLarge);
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
  Section section{"The three cores",
                  "Section 10.4 of the thesis. The hot table, with one lane, is not the thesis's."};
  add_figures(section, "mixed", "Table, code and mixed", "Figure 10.5: four equal segments.",
              anywhere.first, settings);
  add_figures(section, "mixed-guided", "Table, code and mixed, on a path mostly in the table",
              "Figure 10.6: about 2% of the steps are in hard-coded states.", guided.first,
              settings);
  add_verdict(section, {"Code beats the table up to about 360 states", "h", "t"}, anywhere.first, 0,
              360);
  add_verdict(section, {"The table beats code on large automata", "t", "h"}, anywhere.first,
              kLarge);
  add_verdict(section, {"The mixed core beats the table on a path mostly in the table", "m", "t"},
              guided.first);
  return section;
}

Section structures(const Settings& settings) {
  const Curves curves = measure_curves(
      {{"t: the table", "t"}, {"list: linked lists", "list"}, {"tree: search trees", "tree"}},
      four_segments, settings);
  Section section{
      "Lists and trees",
      "Section 12.2 of the thesis proposes them, and Holub's paper compares lists with the table. "
      "These random automata have every move, which suits the table; the experiment 'real' has a "
      "sparse one."};
  add_figures(section, "structures", "A table, lists and trees", "Four equal segments.",
              curves.first, settings);
  add_verdict(section, {"A list of moves is slower than the table", "t", "list"}, curves.first);
  return section;
}

}  // namespace statelane::experiments
