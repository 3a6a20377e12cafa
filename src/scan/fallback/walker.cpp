#include "scan/fallback/walker.h"

#include <utility>

namespace statelane::scan {

using simulate::LazyDfa;

Walker::Walker(Image image, u32 rule, const Kernels& kernels)
    : kernels_(kernels),
      nfa_(automata::build_nfa(image.trees(), image.root(rule))),
      bits_(nfa_),
      dfa_(bits_, nfa_.has_assertions) {
  const syntax::Facts facts = syntax::facts_of(image.trees(), image.root(rule));
  max_width_ = facts.max_width;
  if (!image.rules()[rule].is(Rule::kStarts)) return;
  if (facts.min_width == facts.max_width) {
    width_ = facts.min_width;
  } else {
    threaded_.emplace(nfa_);
  }
}

void Walker::note(std::size_t at) {
  if (at < stretch_.report_from) return;
  ends_->push_back({at, width_ ? pass_->base + at - *width_ : 0});
}

std::size_t Walker::skip_loop(LazyDfa::State state, std::size_t at, std::size_t end) {
  Loop& loop = loops_[static_cast<u32>(state) / bits_.classes().examples.size() % loops_.size()];
  if (loop.state != state || loop.built != dfa_.built()) {
    loop = {state, dfa_.built(), ClassTest::of(dfa_.loops(state))};
  }
  return at + kernels_.span(loop.bytes, pass_->text() + at, end - at, pass_->readable - at);
}

// Stops early if no thread is left, or if the DFA outgrows its budget.
std::size_t Walker::run_dfa(std::size_t at, std::size_t end) {
  constexpr std::size_t kStride = 16;
  LazyDfa::State state = dfa_.enter(states_, stretch_.searching, pass_->subject, at);
  bool full = false;
  while (at < end && !full && !dfa_.is_dead(state)) {
    const LazyDfa::State before = state;
    const std::size_t stop = std::min(end, at + kStride);
    at = dfa_.run(state, pass_->text(), at, stop);
    if (at == stop) {
      if (state == before && at < end) at = skip_loop(state, at, end);
      continue;
    }
    const LazyDfa::Move move = dfa_.step(state, pass_->subject, at);
    if (move.accepts) note(at);
    state = move.next;
    ++at;
    full = dfa_.memory() > stretch_.dfa_budget;
  }
  states_.clear();
  dfa_.list(state, states_);
  if (full) {
    // Building a transition costs several NFA steps. Resting for 16 keeps that a small share.
    dfa_rest_ = 16 * (dfa_.built() - std::exchange(built_when_cleared_, dfa_.built()));
    dfa_.clear();
    loops_ = {};
  }
  return at;
}

std::size_t Walker::run_nfa(std::size_t at, std::size_t end) {
  bits_.clear();
  for (const u32 state : states_) bits_.add(state);
  for (; at < end && (stretch_.searching || !bits_.empty()); ++at) {
    if (stretch_.searching) bits_.add(0);
    if (bits_.close(pass_->subject, at).accepts) note(at);
    at < pass_->size() ? bits_.consume(pass_->text()[at]) : bits_.clear();
  }
  states_.clear();
  bits_.list(states_);
  return at;
}

void Walker::run_threads(Threads& threads) {
  // The bytes that have left the threads as they are, without a match.
  ByteSet idle;
  // In `cat.*dog`, the threads come back to the same list after each `d`. So one list is remembered
  // with its idle bytes, until the threads have changed this often without coming back to it.
  constexpr u32 kMostChanges = 8;
  usual_.clear();
  ByteSet usual_idle;
  u32 changes = kMostChanges;
  for (std::size_t at = stretch_.from; at < stretch_.to; ++at) {
    if (threads.empty() && !stretch_.searching) return;
    const bool inside = at < pass_->size();
    if (inside && idle.has(pass_->text()[at])) continue;
    const auto start = stretch_.searching ? std::optional<u64>(pass_->base + at) : std::nullopt;
    const auto step = threaded_->step(pass_->subject, at, threads, start, next_);
    if (step.match_start && at >= stretch_.report_from) ends_->push_back({at, *step.match_start});
    if (next_ != threads) {
      if (changes >= kMostChanges && !idle.empty()) {
        usual_ = threads;
        changes = 0;
      }
      if (changes == 0) usual_idle = idle;
      threads.swap(next_);
      changes = threads == usual_ ? 0 : changes + 1;
      idle = changes == 0 ? usual_idle : ByteSet{};
    } else if (inside && !step.match_start && !step.asked) {
      idle.add(pass_->text()[at]);
    }
  }
}

void Walker::advance(const Pass& pass, const Stretch& stretch, Threads& threads,
                     std::vector<End>& ends) {
  pass_ = &pass;
  stretch_ = stretch;
  ends_ = &ends;
  if (threaded_) return run_threads(threads);

  states_.clear();
  for (const simulate::Thread& thread : threads) states_.push_back(thread.state);
  const std::size_t dfa_end = std::min<u64>(stretch.to, less_or_zero(pass.size(), 1));
  for (std::size_t at = stretch.from; at < stretch.to && (stretch.searching || !states_.empty());) {
    if (at >= dfa_end || stretch.dfa_budget == 0) {
      at = run_nfa(at, stretch.to);
    } else if (dfa_rest_ == 0) {
      at = run_dfa(at, dfa_end);
    } else {
      const std::size_t from = at;
      at = run_nfa(at, std::min<u64>(dfa_end, at + dfa_rest_));
      dfa_rest_ -= at - from;
    }
  }
  threads.clear();
  const u64 earliest = width_ ? less_or_zero(pass.base + stretch.to, *width_) : 0;
  for (const u32 state : states_) threads.push_back({earliest, state});
}

std::size_t Walker::memory() const noexcept {
  return sizeof(Walker) + nfa_.memory() + bits_.memory() + dfa_.memory() +
         (threaded_ ? threaded_->memory() : 0) + memory_of(states_, next_, usual_);
}

}  // namespace statelane::scan
