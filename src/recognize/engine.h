// What every algorithm does for a Recognizer. Input has been turned into units by a Coding.
#pragma once

#include <vector>

#include "automata/dfa.h"
#include "recognize/coding.h"
#include "recognize/observer.h"
#include "statelane/recognize/recognizer.h"

namespace statelane::recognize {

using automata::Dfa;
using State = Dfa::State;
using Strings = std::span<const std::string_view>;

class Engine {
 public:
  Engine() = default;
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  virtual ~Engine() = default;

  virtual void restart() = 0;
  virtual void feed(Bytes units) = 0;
  [[nodiscard]] virtual bool alive() const = 0;
  [[nodiscard]] virtual bool accepted() const = 0;

  // A whole string. An engine that was at its start is there again afterwards.
  [[nodiscard]] virtual bool accepts(Bytes units) {
    restart();
    feed(units);
    const bool verdict = accepted();
    restart();
    return verdict;
  }
  // It may leave the engine anywhere, until the next restart().
  virtual void classify(Strings strings, u8* verdicts) {
    for (const std::string_view units : strings) *verdicts++ = accepts(bytes_of(units)) ? 1 : 0;
  }

  // Does what accepts() does, and tells the observer of each step. Throws Error if it cannot.
  virtual bool observe(Bytes /*units*/, Observer& /*observer*/) {
    throw Error("this algorithm cannot be run on the model of a processor");
  }

  virtual void count(Recognizer::Core /*core*/, Counters& /*sum*/) const {}
  virtual void show(std::vector<TraceArray>& /*arrays*/) const {}
};

// An engine whose whole progress in a string is one state of the DFA, so another can take over.
class DfaEngine : public Engine {
 public:
  // Both must outlive it.
  DfaEngine(const Dfa& dfa, const Coding& coding) noexcept
      : dfa_(dfa), coding_(coding), state_(dfa.start) {}

  // `from` is a state. The result is Dfa::kNone if a unit had no move.
  [[nodiscard]] virtual State walk(State from, Bytes units) = 0;

  void restart() final { state_ = dfa_.start; }
  void feed(Bytes units) final {
    if (alive()) state_ = walk(state_, units);
  }
  [[nodiscard]] bool alive() const final { return state_ != Dfa::kNone; }
  [[nodiscard]] bool accepted() const final { return dfa_.accepts_in(state_); }
  [[nodiscard]] bool accepts(Bytes units) override {
    return dfa_.accepts_in(walk(dfa_.start, units));
  }
  void show(std::vector<TraceArray>& arrays) const override { arrays.push_back({"q", {state_}}); }

 protected:
  [[nodiscard]] const Dfa& dfa() const noexcept { return dfa_; }
  [[nodiscard]] const Coding& coding() const noexcept { return coding_; }

 private:
  const Dfa& dfa_;
  const Coding& coding_;
  State state_;
};

}  // namespace statelane::recognize
