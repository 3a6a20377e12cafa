#include "experiments/curves.h"

#include <fmt/core.h>

#include "experiments/machine.h"
#include "recognize/stopwatch.h"
#include "statelane/recognize/recognizer.h"

namespace statelane::experiments {
namespace {

std::vector<u32> sizes_for(const Settings& settings) {
  const u32 usual = settings.quick ? 128'000 : 2'048'000;
  const u32 largest = settings.largest != 0 ? settings.largest : usual;
  std::vector<u32> sizes;
  for (u32 states = 125; states < largest; states *= settings.quick ? 4 : 2)
    sizes.push_back(states);
  sizes.push_back(largest);
  return sizes;
}

double nanoseconds_a_symbol(Recognizer& recognizer, std::string_view text) {
  const recognize::Stopwatch watch;
  const bool accepted = recognizer.accepts(text);
  const double seconds = watch.busy_seconds();
  if (!accepted) throw Error(recognizer.algorithm() + " rejected a string that it should accept");
  return seconds * 1e9 / static_cast<double>(text.size());
}

std::pair<double, double> least_times(Recognizer recognizer, std::string_view text, double budget) {
  constexpr int kMostRuns = 50;
  const recognize::Stopwatch watch;
  double first = std::numeric_limits<double>::infinity();
  double again = first;
  for (int run = 0; run < kMostRuns && (run == 0 || watch.seconds() < budget); ++run) {
    if (run != 0) recognizer.forget();
    first = std::min(first, nanoseconds_a_symbol(recognizer, text));
    again = std::min(again, nanoseconds_a_symbol(recognizer, text));
  }
  return {first, again};
}

Recognizer recognizer_for(const Contender& contender, RandomAutomaton& random,
                          std::string_view text) {
  const Automaton& automaton = random.automaton();
  switch (contender.order) {
    case Contender::Order::random:
      return {automaton, contender.algorithm, random.random_order()};
    case Contender::Order::learned:
      return {automaton, contender.algorithm, StateOrder::learn(automaton, std::span(&text, 1))};
    default:
      return Recognizer(automaton, contender.algorithm);
  }
}

}  // namespace

std::string four_segments(RandomAutomaton& random) {
  const std::string segment = random.segment();
  return segment + segment + segment + segment;
}

Curves measure_curves(const std::vector<Contender>& contenders, MakeString make_string,
                      const Settings& settings) {
  Curves curves;
  for (const Contender& contender : contenders) curves.first.push_back({contender.name});
  curves.again = curves.first;
  const std::vector<u32> sizes = sizes_for(settings);
  // A small automaton takes as long as one of this many states more, since it is run more often.
  constexpr double kLeastWork = 50'000;
  double total = 0;
  for (const u32 states : sizes)
    total += (states + kLeastWork) * static_cast<double>(contenders.size());
  double done = 0;
  for (const u32 states : sizes) {
    RandomAutomaton random(states, settings.seed);
    const std::string text = make_string(random);
    for (std::size_t i = 0; i < contenders.size(); ++i) {
      settings.on_step(done / total, fmt::format("{} states, {}", states, contenders[i].algorithm));
      done += states + kLeastWork;
      if (states > contenders[i].most_states) continue;
      const auto [first, again] = least_times(recognizer_for(contenders[i], random, text), text,
                                              settings.quick ? 0.02 : 0.1);
      curves.first[i].points.push_back({1.0 * states, first});
      curves.again[i].points.push_back({1.0 * states, again});
    }
  }
  return curves;
}

Settings part_of(const Settings& settings, int part, int parts) {
  Settings result = settings;
  result.on_step = [part, parts, whole = settings.on_step](double share, std::string_view step) {
    whole((part + share) / parts, step);
  };
  return result;
}

LinePlot time_plot(std::string title, std::vector<LinePlot::Series> series) {
  LinePlot plot{std::move(title), "States", "Nanoseconds a symbol (lower is faster)",
                std::move(series)};
  plot.logarithmic = true;
  constexpr double kRowBytes = RandomAutomaton::kSymbols * sizeof(u32);
  int level = 0;
  for (const u64 size : cache_sizes()) {
    ++level;
    if (size == 0) continue;
    plot.marks.push_back(
        {fmt::format("table fills L{}", level), static_cast<double>(size) / kRowBytes});
  }
  return plot;
}

}  // namespace statelane::experiments
