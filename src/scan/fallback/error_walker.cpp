#include "scan/fallback/error_walker.h"

#include "scan/database/distance.h"

namespace statelane::scan {

ErrorWalker::ErrorWalker(Image image, u32 rule)
    : tolerance_(tolerance_of(image, rule)),
      nfa_(simulate::symbol_nfa_of(image.trees(), image.root(rule), tolerance_.characters)),
      nfa_bytes_(nfa_.memory()),
      simulation_(make_simulation(image.rules()[rule].is(Rule::kStarts)
                                      ? simulate::Simulation::Method::sets
                                      : simulate::Simulation::Method::bits,
                                  nfa_, tolerance_)),
      start_filter_(StartFilter::of(nfa_, tolerance_)) {}

void ErrorWalker::advance(const Pass& pass, const Walker::Stretch& stretch, Threads& threads,
                          std::vector<End>& ends) {
  simulate::Simulation& simulation = *simulation_;
  const Bytes text = pass.subject.bytes;
  simulation.clear();
  for (const simulate::Thread& thread : threads) {
    simulation.add({thread.start, thread.state / levels(), thread.state % levels()});
  }
  if (start_filter_ && stretch.searching) start_filter_->examine(text, stretch.from, stretch.to);
  for (std::size_t at = stretch.from; at < stretch.to; ++at) {
    if (tolerance_.characters && simulate::is_inside_character(text, at)) continue;
    if (stretch.searching && (!start_filter_ || start_filter_->may_start(at))) {
      simulation.add({pass.base + at});
    } else if (simulation.empty()) {
      if (!stretch.searching) break;
      continue;
    }
    const simulate::Simulation::Closure closure = simulation.close(pass.subject, at);
    if (closure.distance && at >= stretch.report_from) ends.push_back({at, closure.start});
    consume_at(simulation, text, at, tolerance_.characters);
  }
  partials_.clear();
  simulation.list(partials_);
  threads.clear();
  for (const auto& [start, state, errors] : partials_) {
    threads.push_back({start, state * levels() + errors});
  }
}

}  // namespace statelane::scan
