// Decides the states of an NFA that consume nothing but ask about the text.
#pragma once

#include <memory>
#include <vector>

#include "automata/nfa.h"
#include "simulate/subject.h"

namespace statelane::simulate {

class Conditions {
 public:
  explicit Conditions(const automata::Nfa& nfa);
  ~Conditions();

  // `state` is an assertion, a character or a look.
  [[nodiscard]] Truth check(const automata::Nfa::State& state, const Subject& subject,
                            std::size_t at);

 private:
  class LookAround;

  const automata::Nfa& nfa_;
  std::vector<std::unique_ptr<LookAround>> looks_;
};

}  // namespace statelane::simulate
