#include "simulate/conditions.h"

#include "simulate/bit_nfa.h"
#include "syntax/facts.h"

namespace statelane::simulate {

using automata::Nfa;

class Conditions::LookAround {
 public:
  explicit LookAround(const Nfa::Look& look) : look_(look), body_(look.body) {}

  Truth check(const Subject& subject, std::size_t at) {
    return negated_if(look_.negated,
                      look_.reversed && !subject.open ? recall(subject, at) : run(subject, at));
  }

 private:
  // Takes as long as the body can be, at most.
  Truth run(const Subject& subject, std::size_t at) {
    bool unknown = false;
    body_.clear();
    body_.add(0);
    while (!body_.empty()) {
      const BitNfa::Closure closure = body_.close(subject, at);
      if (closure.accepts) return Truth::yes;
      unknown = unknown || closure.unknown;
      if (at == (look_.behind ? 0 : subject.size())) {
        unknown = unknown || (!look_.behind && subject.open && body_.wants_more());
        break;
      }
      body_.consume(subject.bytes[look_.behind ? --at : at++]);
    }
    return unknown ? Truth::unknown : Truth::no;
  }

  // Running from each offset would take quadratic time.
  Truth recall(const Subject& subject, std::size_t at) {
    if (serial_ != subject.serial) {
      answers_.assign(subject.size() + 1, false);
      BitNfa reversed(*look_.reversed);
      for (std::size_t from = subject.size() + 1; from-- > 0;) {
        reversed.add(0);
        answers_[from] = reversed.close(subject, from).accepts;
        if (from > 0) reversed.consume(subject.bytes[from - 1]);
      }
      serial_ = subject.serial;
    }
    return answers_[at] ? Truth::yes : Truth::no;
  }

  const Nfa::Look& look_;
  BitNfa body_;
  std::vector<bool> answers_;
  u64 serial_ = ~u64{0};
};

Conditions::Conditions(const Nfa& nfa) : nfa_(nfa), looks_(nfa.looks.size()) {}

Conditions::~Conditions() = default;

Truth Conditions::check(const Nfa::State& state, const Subject& subject, std::size_t at) {
  if (state.op == Nfa::Op::assertion) {
    return subject.check(static_cast<syntax::Assertion>(state.value), at);
  }
  if (state.op == Nfa::Op::character) {
    const utf8::Character found = utf8::decode_before(subject.bytes, at);
    const bool member =
        found.size > 1 && syntax::contains(nfa_.characters[state.value], found.code);
    return member ? Truth::yes : Truth::no;
  }
  auto& look = looks_[state.value];
  if (!look) look = std::make_unique<LookAround>(nfa_.looks[state.value]);
  return look->check(subject, at);
}

}  // namespace statelane::simulate
