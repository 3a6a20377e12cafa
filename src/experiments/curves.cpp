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

std::optional<StateOrder> order_for(const Contender& contender, RandomAutomaton& random,
                                    std::string_view text) {
  if (contender.order == Contender::Order::none) return std::nullopt;
  if (contender.order == Contender::Order::random) return random.random_order();
  return StateOrder::learn(random.automaton(), std::span(&text, 1));
}

// One contender on one automaton and string.
struct Trial {
  const Automaton& automaton;
  std::string_view text;
  const std::string& algorithm;
  std::optional<StateOrder> order;
  Measured& first;
  Measured& again;

  void time_a_round() const {
    // The plain walk brings the table and the text back into the cache, after the last contender.
    if (!automaton.accepts(text)) throw Error("the automaton rejects its own string");
    Recognizer recognizer =
        order ? Recognizer(automaton, algorithm, *order) : Recognizer(automaton, algorithm);
    first.times.push_back(nanoseconds_a_symbol(recognizer, text));
    again.times.push_back(nanoseconds_a_symbol(recognizer, text));
  }

  void count_misses(const ProcessorShape& shape) const {
    ProcessorModel model(shape);
    // An earlier recognizer warms the caches, as the earlier rounds do for the times.
    ModelledRecognizer(automaton, algorithm, order, model).run({&text, 1});
    model.take_counts();
    ModelledRecognizer recognizer(automaton, algorithm, order, model);
    for (Measured* measured : {&first, &again}) {
      recognizer.run({&text, 1});
      measured->misses = model.take_counts();
      measured->symbols = text.size();
    }
  }
};

LinePlot plot_by_states(std::string title, std::string unit, const ProcessorShape& processor) {
  LinePlot plot{std::move(title), "States", std::move(unit)};
  plot.logarithmic_x = true;
  constexpr double kRowBytes = RandomAutomaton::kSymbols * sizeof(u32);
  int level = 0;
  for (const CacheShape& cache : processor.data) {
    ++level;
    if (cache.bytes == 0) continue;
    plot.marks.push_back(
        {fmt::format("table fills L{}", level), static_cast<double>(cache.bytes) / kRowBytes});
  }
  return plot;
}

const Curve& curve_named(const std::vector<Curve>& curves, const std::string& name) {
  for (const Curve& curve : curves) {
    if (curve.name == name || curve.name.starts_with(name + ':')) return curve;
  }
  throw Error("the experiment has no contender " + name);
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
    std::vector<Trial> trials;
    for (std::size_t i = 0; i < contenders.size(); ++i) {
      settings.on_step(done / total, fmt::format("{} states, {}", states, contenders[i].algorithm));
      done += states + kLeastWork;
      if (states > contenders[i].most_states) continue;
      trials.push_back({random.automaton(), text, contenders[i].algorithm,
                        order_for(contenders[i], random, text), curves.first[i].by_states[states],
                        curves.again[i].by_states[states]});
      trials.back().count_misses(settings.model);
    }
    constexpr std::size_t kMostRounds = 50;
    const double budget = (settings.quick ? 0.02 : 0.1) * static_cast<double>(trials.size());
    const recognize::Stopwatch watch;
    for (std::size_t round = 0;
         round < kMostRounds && (round < Interval::kFewestValues || watch.seconds() < budget);
         ++round) {
      for (const Trial& trial : trials) trial.time_a_round();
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

void add_figures(Section& section, const std::string& name, const std::string& title,
                 const std::string& caption, const std::vector<Curve>& curves,
                 const Settings& settings) {
  LinePlot times = plot_by_states(title, "Nanoseconds a symbol (lower is faster)", this_machine());
  times.logarithmic_y = true;
  LinePlot misses = plot_by_states(title + ": the model", "L2 misses a symbol", settings.model);
  std::vector<std::vector<std::string>> rows{measured_headings()};
  rows.front().insert(rows.front().begin(), {"Algorithm", "States"});
  for (const Curve& curve : curves) {
    times.series.push_back({curve.name});
    misses.series.push_back({curve.name});
    for (const auto& [states, measured] : curve.by_states) {
      const Interval interval = interval_of(measured.times);
      times.series.back().points.push_back({1.0 * states, std::ranges::min(measured.times)});
      times.series.back().spans.push_back({1.0 * states, interval.low, interval.high});
      misses.series.back().points.push_back(
          {1.0 * states, measured.a_symbol(measured.misses.value_or(MissCounts{}).data[1])});
      rows.push_back(measured_cells(measured, settings.model));
      rows.back().insert(rows.back().begin(), {curve.name, std::to_string(states)});
    }
  }
  section.figures.push_back(figure_of(
      name, caption + " A point is the least time, and a bar the 95% interval of the median.",
      times));
  section.figures.push_back(
      {name + "-misses",
       "The same runs on the model. The table has the times beside the misses, all for one symbol.",
       std::move(rows), svg_of(misses)});
}

void add_verdict(Section& section, const Claim& claim, const std::vector<Curve>& curves, u32 least,
                 u32 most) {
  const Curve& baseline = curve_named(curves, claim.baseline);
  std::vector<Comparison> comparisons;
  for (const auto& [states, measured] : curve_named(curves, claim.subject).by_states) {
    if (states < least || states > most || !baseline.by_states.contains(states)) continue;
    comparisons.push_back({states, measured, baseline.by_states.at(states)});
  }
  section.verdicts.push_back(verdict_on(claim, comparisons));
}

}  // namespace statelane::experiments
