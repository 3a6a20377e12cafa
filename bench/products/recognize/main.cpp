#include "bench/products/recognize/measurements.h"
#include "bench/support/clock.h"
#include "experiments/experiments.h"
#include "experiments/random_automata.h"
#include "statelane/recognize/recognizer.h"

namespace statelane::bench {

std::vector<Standing> take_turns(const std::vector<Runner>& runners, std::size_t strings) {
  constexpr int kRounds = 7;
  std::vector<std::vector<u8>> verdicts(runners.size(), std::vector<u8>(strings));
  std::vector<std::vector<double>> times(runners.size());
  std::vector<std::vector<double>> leads(runners.size());
  for (int round = 0; round < kRounds; ++round) {
    for (std::size_t i = 0; i < runners.size(); ++i) {
      const Stopwatch watch;
      runners[i](verdicts[i]);
      times[i].push_back(watch.seconds());
      leads[i].push_back(times[i].back() / times[0].back());
      if (verdicts[i] != verdicts[0]) throw std::runtime_error("the verdicts differ");
    }
  }
  std::vector<Standing> standings;
  standings.reserve(runners.size());
  for (std::size_t i = 0; i < runners.size(); ++i)
    standings.push_back({median(times[i]), median(leads[i])});
  return standings;
}

namespace {

// The verdicts of some experiments, as `statelane experiment NAME --quick` gives them.
template <auto... kRuns>
Table findings(const Folders& /*folders*/) {
  Table table{{"Claim", 72}, {"Verdict", 14}, "Measured"};
  for (const auto run : {kRuns...}) {
    for (const auto& [claim, result, evidence] : run({.quick = true}).verdicts)
      table.add({claim, result, evidence});
  }
  return table;
}

Table setup_times(const Folders& /*folders*/) {
  const experiments::RandomAutomaton random(100'000, 1);
  Table table{{"Algorithm", 10}, "Milliseconds to make"};
  for (const char* algorithm : {"auto", "h", "hb123"}) {
    std::vector<double> times;
    while (times.size() < 3) {
      const Stopwatch watch;
      const Recognizer recognizer(random.automaton(), algorithm);
      times.push_back(watch.seconds() * 1e3);
    }
    table.add({algorithm, median(times)});
  }
  return table;
}

}  // namespace
}  // namespace statelane::bench

int main(int argc, char** argv) {
  using namespace statelane::bench;
  namespace lab = statelane::experiments;
  return run_product(argc, argv,
                     {{"recognize-auto", auto_against_the_thesis},
                      {"recognize-validators", validators},
                      {"recognize-setup", setup_times},
                      {"findings-reordering", findings<lab::first_visits, lab::reordering>},
                      {"findings-tables", findings<lab::table_driven>},
                      {"findings-code", findings<lab::hard_coded>},
                      {"findings-cores", findings<lab::mixed, lab::structures>}});
}
