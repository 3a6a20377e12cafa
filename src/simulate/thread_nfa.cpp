#include "simulate/thread_nfa.h"

#include <algorithm>
#include <utility>

namespace statelane::simulate {

using Op = automata::Nfa::Op;

ThreadNfa::ThreadNfa(const automata::Nfa& nfa)
    : nfa_(nfa), conditions_(nfa), visited_(nfa.states.size()) {}

void ThreadNfa::follow(Thread thread, const Subject& subject, std::size_t at,
                       std::vector<Thread>& next, Step& step) {
  pending_.clear();
  for (u32 state = thread.state;;) {
    const automata::Nfa::State& what = nfa_.states[state];
    bool goes_on = false;
    if (std::exchange(visited_[state], round_) != round_) {
      if (what.op == Op::byte || what.op == Op::run) {
        if (at < subject.size() && nfa_.sets[what.value].has(subject.bytes[at])) {
          next.push_back({thread.start, state + 1});
        }
      } else if (what.op == Op::accept) {
        step.match_start = thread.start;
      } else if (what.op == Op::fork) {
        goes_on = true;
      } else if (what.op != Op::jump) {
        step.asked = true;
        goes_on = conditions_.check(what, subject, at) == Truth::yes;
      }
      if (what.op == Op::run || what.op == Op::fork || what.op == Op::jump) {
        pending_.push_back(what.target);
      }
    }
    if (goes_on) {
      ++state;
    } else if (pending_.empty()) {
      return;
    } else {
      state = pending_.back();
      pending_.pop_back();
    }
  }
}

ThreadNfa::Step ThreadNfa::step(const Subject& subject, std::size_t at,
                                const std::vector<Thread>& threads, std::optional<u64> new_start,
                                std::vector<Thread>& next) {
  if (++round_ == 0) {
    std::fill(visited_.begin(), visited_.end(), 0);
    round_ = 1;
  }
  Step step;
  next.clear();
  for (const Thread& thread : threads) follow(thread, subject, at, next, step);
  if (new_start) follow({*new_start, 0}, subject, at, next, step);
  return step;
}

}  // namespace statelane::simulate
