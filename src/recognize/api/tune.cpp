#include "statelane/recognize/tune.h"

#include "recognize/automaton_parts.h"
#include "recognize/fast/engines.h"
#include "recognize/timing.h"

namespace statelane {
namespace {

template <class String>
std::vector<Timing> rank(const Automaton& automaton, std::span<const String> sample,
                         const TuneOptions& options) {
  const std::size_t half = sample.size() / 2;
  const std::span<const String> first = half != 0 ? sample.first(half) : sample;
  recognize::PassTimer<String> warm_up(first);
  recognize::PassTimer<String> timed(sample.subspan(half));
  if (timed.symbols() == 0) timed = warm_up;
  if (timed.symbols() == 0) throw Error("the sample holds no symbol");
  std::optional<StateOrder> order;
  if (automaton.is_deterministic()) order = StateOrder::learn(automaton, first);

  std::vector<Timing> timings;
  for (const std::string& candidate :
       options.candidates.empty() ? usual_candidates(automaton) : options.candidates) {
    if (options.on_candidate) options.on_candidate(timings.size());
    Timing& timing = timings.emplace_back(Timing{candidate});
    try {
      const recognize::Stopwatch watch;
      Recognizer recognizer =
          order ? Recognizer(automaton, candidate, *order) : Recognizer(automaton, candidate);
      timing.setup_seconds = watch.busy_seconds();
      timing.algorithm = recognizer.algorithm();
      warm_up.run(recognizer, options.seconds_each / 3);
      timing.symbols_per_second = timed.best_speed(recognizer, options.seconds_each * 2 / 3);
    } catch (const MachineCodeError& error) {
      timing.refusal = error.what();
    }
  }
  std::ranges::stable_sort(timings, std::greater(), &Timing::symbols_per_second);
  return timings;
}

}  // namespace

std::vector<std::string> usual_candidates(const Automaton& automaton) {
  std::vector<std::string> names;
  if (!automaton.is_deterministic()) {
    for (const AlgorithmInfo& info : algorithms()) {
      if (!info.needs_dfa) names.push_back(info.name);
    }
    return names;
  }
  const automata::Dfa& dfa = recognize::dfa_of(automaton);
  names = {"auto", "hot:lanes=1", "hot:lanes=4", "hot:lanes=8", "hot:lanes=16", "hot:lanes=32",
           "sr",   "t",           "tu1",         "tb1",         "t2",           "t3"};
  if (recognize::fits_shuffle(dfa)) names.emplace_back("shuffle");
  if (recognize::fits_pairs(dfa)) names.emplace_back("pairs");
  // Larger code takes seconds to make.
  if (dfa.next.size() <= 32'000'000) names.insert(names.end(), {"h", "h2", "m", "m2"});
  return names;
}

std::vector<Timing> tune(const Automaton& automaton, std::span<const std::string_view> sample,
                         const TuneOptions& options) {
  return rank(automaton, sample, options);
}

std::vector<Timing> tune(const Automaton& automaton,
                         std::span<const std::vector<std::uint32_t>> sample,
                         const TuneOptions& options) {
  return rank(automaton, sample, options);
}

}  // namespace statelane
