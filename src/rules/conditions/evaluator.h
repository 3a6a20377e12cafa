// Evaluates the conditions of any rule format on one packet, message or file.
//
//   evaluator.begin(subject);
//   evaluator.hits().scan(0, bytes);
//   while (const std::optional<u32> rule = evaluator.next()) report(*rule);
//
// The scan tells which rules are candidates (hits.h). Each one's expression then runs on a stack
// of values: a term takes its arguments off the top, and puts its result there.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "inputs/view.h"
#include "rules/conditions/hits.h"
#include "rules/conditions/regex.h"

namespace statelane::rules {

using inputs::View;

// What conditions are evaluated on. It is asked only for what some candidate needs, so it can put
// off work until then.
class Subject {
 public:
  virtual ~Subject() = default;

  // Null if there is no such buffer here.
  [[nodiscard]] virtual const View* buffer(BufferId /*id*/) { return nullptr; }
  [[nodiscard]] virtual Value fact(u32 /*number*/, std::span<const Value> /*arguments*/) {
    return {};
  }
};

// One for each thread.
class Evaluator {
 public:
  // For one sequence or one expression, in bytes searched.
  static constexpr i64 kWorkLimit = i64{1} << 26;

  struct Match {
    bool holds = false;
    bool gave_up = false;
    std::size_t reach = 0;  // how many bytes of the first buffer it needed; 0 if none
  };

  // The arguments outlive it. The regular expressions are those that steps refer to.
  explicit Evaluator(const Conditions& conditions, std::span<const Regex> regexes = {});

  // Forgets all hits and results. The subject lasts until the next call.
  void begin(Subject& subject);
  // For a format that finds its own candidates, and calls only holds() and match().
  void look_at(Subject& subject) noexcept { subject_ = &subject; }
  [[nodiscard]] Hits& hits() noexcept { return hits_; }

  // The lowest rule that holds, and was not given since begin().
  [[nodiscard]] std::optional<u32> next();
  // The value of a rule that next() has given.
  [[nodiscard]] Value value_of(u32 rule) const noexcept { return results_[rule]; }
  // Whether a pattern or a loop has reached a limit since begin(), so that a rule may be missed.
  [[nodiscard]] bool limited() const noexcept { return limited_ || hits_.limited(); }

  [[nodiscard]] Value evaluate(const Expression& expression);
  // An empty expression holds.
  [[nodiscard]] bool holds(const Expression& expression) {
    return expression.empty() || evaluate(expression).holds();
  }
  // The first match of a search, if there is one and no limit hides it.
  [[nodiscard]] std::optional<scan::Span> first_match(u32 search);
  [[nodiscard]] Match match(const Sequence& sequence);

 private:
  struct Remembered {
    Value value;
    u64 round = 0;  // in which it was computed
  };

  struct Found {
    u64 count = 0;
    scan::Span last;
  };

  // Offsets count in the bytes that are at hand.
  struct StepState {
    i64 end = 0;
    i64 reach = 0;
    i64 value = 0;
    i64 next = 0;                         // the start to try when the search comes back
    i64 failed_from = 0, failed_to = -1;  // the starts that are known to lead nowhere
  };

  // A step that is about to be tried.
  struct Attempt {
    const Step& step;
    StepState& state;
    const View& view;
    i64 at;      // where it looks, which may lie outside the view
    bool again;  // it has held before, and now looks further
  };

  // These are in evaluator.cpp.
  [[nodiscard]] Value run(std::span<const Term> terms, Value* stack);
  [[nodiscard]] Value ask(const Term& term, const Value* arguments);
  [[nodiscard]] Value ask_buffer(const Term& term, const Value* arguments);
  [[nodiscard]] Value named(u32 number);
  [[nodiscard]] Value how_many(const Expression& body, Value first, Value last);
  [[nodiscard]] Found search(u32 number, Value most);

  // These are in steps.cpp.
  [[nodiscard]] bool attempt(const Step& step, StepState& state, bool again);
  [[nodiscard]] bool has_literals(std::span<const Step> steps);
  [[nodiscard]] i64 bytes_in(const Distance& distance) const noexcept;
  [[nodiscard]] bool holds(const Literal& literal, const Attempt& attempt);
  [[nodiscard]] bool holds(const RegexMatch& regex, const Attempt& attempt);
  [[nodiscard]] bool holds(const Formula& formula, const Attempt& attempt);
  [[nodiscard]] bool holds(const Base64& base64, const Attempt& attempt);

  const Conditions& conditions_;
  Hits hits_;
  scan::Matcher matcher_;  // by search
  RegexRunner regexes_;

  // Of the subject at hand.
  Subject* subject_ = nullptr;
  u64 round_ = 1;  // counts the calls of begin()
  std::vector<Remembered> named_;
  std::vector<Value> results_;  // of each rule
  std::vector<u32> held_;       // the rules whose results are not 0
  bool limited_ = false;

  // Of the rule at hand.
  i64 work_ = 0;
  std::vector<i64> indices_;  // of the loops that are under way
  std::vector<StepState> states_;
  const Attempt* attempt_ = nullptr;  // while its formula is evaluated
  bool anchored_ = false;
  std::string decoded_;
  View decoded_view_;
};

}  // namespace statelane::rules
