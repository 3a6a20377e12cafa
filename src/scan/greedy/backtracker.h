// Runs a program from one start, trying the ways of matching in PCRE2's order.
//
// Plain backtracking takes exponential time on (a+)+b, and quadratic time on a*b|a. Without
// back-references, though, whether a step fails at a position does not depend on how it was
// reached. So failures are remembered, from one start and one match to the next:
//   - Each run over a class keeps the stretch that it last covered, and the last stretch of ends
//     that led nowhere. This costs next to nothing, and is always done.
//   - Once an attempt has failed after much work, every choice that fails goes into a table, until
//     the starts have passed that stretch of text.
// A failure is noted only when all ways on from it have been tried, so neither a match nor a lack
// of text leaves a wrong note. A work limit stands behind the few patterns that this cannot help.
#pragma once

#include <span>
#include <vector>

#include "scan/decide/excerpt.h"
#include "scan/greedy/failures.h"
#include "scan/greedy/program.h"
#include "scan/greedy/word_edges.h"

namespace statelane::scan::greedy {

// The work limit on one excerpt. Each byte also allows two steps for each step of the program.
inline constexpr u64 kSteps = 50'000'000;
inline constexpr u64 kStepsPerByte = 250;
// The most choices and saved registers that one attempt may hold.
inline constexpr std::size_t kMaxFrames = std::size_t{1} << 22;

// Which ways of matching count.
struct Demands {
  u64 min_end = 0;
  u64 max_end = kNowhere;
  const Excerpt* word_in = nullptr;  // with kWholeWords, the text that a word has to end in

  [[nodiscard]] bool met_by(u64 end) const {
    return end >= min_end && end <= max_end &&
           (word_in == nullptr || !has_wide_letter_at(*word_in, end));
  }
};

// What to go back to when a step fails.
struct Frame {
  enum class Kind : u8 {
    other_branch,  // of the split `step`, at `at`
    failure,       // to note: `step` has failed at `at`
    old_value,     // `at`, of register `step`
    shorter_run,   // `step` ended at `at`, and may end as early as `bound`
    longer_run,    // likewise; `bound` is how many more it may take, or if endless its least end
    later_start,   // of a look-behind, which started at `at` and may start as late as `bound`
    entry,         // to the enclosed body of `step`, at `at`
  };

  Kind kind;
  u32 step;
  std::size_t at;
  std::size_t bound;
};

// Positions count from the start of the excerpt, except in Demands and Span.
class Backtracker {
 public:
  // The backtrackers of one thread may share `stack`.
  Backtracker(Program program, std::vector<Frame>& stack);

  // Renews the work allowance. Until the next call, the excerpt may change only at its end.
  void begin() noexcept;
  // Needed before demands become looser, since failures may have been due to them.
  void forget() noexcept;

  // `start` lies in the excerpt. A match and the groups that the program saves go to `spans`.
  [[nodiscard]] Outcome attempt(const Excerpt& excerpt, u64 start, const Demands& demands,
                                std::span<Span> spans);

  [[nodiscard]] const Program& program() const noexcept { return program_; }
  // The steps taken since begin().
  [[nodiscard]] u64 spent() const noexcept { return spent_; }

 private:
  // What a step comes to. All but the first two end the attempt.
  enum class Flow : u8 { proceed, fail, accept, needs_more, needs_earlier };

  // Positions from `first` up to `end`.
  struct Stretch {
    std::size_t first = 0;
    std::size_t end = 0;

    [[nodiscard]] bool holds(std::size_t at) const noexcept { return at >= first && at < end; }
  };

  struct RunMemory {
    Stretch members;
    // A greedy run fails if it ends here; an endless lazy one, if it gets here.
    Stretch dead;
  };

  // backtracker.cpp
  Outcome search(const Demands& demands);
  Flow execute(const Step& step, const Demands& demands);
  Flow match_text(const Step& step);
  Flow check(const Step& step);
  Flow split(const Step& step);
  Flow leave();
  Flow step_back(const Step& step);
  Flow resume(const Frame& frame);
  void start_behind(u32 step, std::size_t at, std::size_t last);
  void note_failure(u32 step, std::size_t at);

  // runs.cpp
  Flow match_character(const Step& step);
  Flow match_run(const Step& step);
  std::size_t cover(const Step& step, std::size_t from, std::size_t limit);
  bool take(const Step& step, u32 count);
  Flow shorten(u32 step, std::size_t least, std::size_t longest, bool tried);
  Flow lengthen(u32 step, std::size_t at, std::size_t bound, bool tried);
  [[nodiscard]] Stretch dead_ends(const Step& step, std::size_t from) const noexcept;
  void note_dead(const Step& step, Stretch ends);
  [[nodiscard]] bool lacks_text(const Step& step, std::size_t at) const noexcept;

  Flow go(u32 step) noexcept {
    step_ = step;
    return Flow::proceed;
  }
  void push(Frame::Kind kind, u32 step, std::size_t at, std::size_t bound = 0) {
    stack_->push_back({kind, step, at, bound});
  }
  Flow set(const Step& step, std::size_t value) {
    // With no choice open, a failure ends the attempt.
    if (!stack_->empty()) push(Frame::Kind::old_value, step.item, registers_[step.item]);
    registers_[step.item] = value;
    return go(step.next);
  }
  [[nodiscard]] bool may_open(const ByteSet& opening, std::size_t at) const noexcept {
    return at == text_.size() || opening.has(text_[at]);
  }
  [[nodiscard]] bool has_failed(u32 step, std::size_t at) const noexcept {
    return remembering_ && failures_.has(step, at);
  }
  [[nodiscard]] bool turn_is_empty(const Step& step, std::size_t at) const noexcept {
    return step.turn != kNoRegister && registers_[step.turn] == at;
  }

  Program program_;
  std::vector<Frame>* stack_;
  std::vector<std::size_t> registers_;
  std::vector<RunMemory> runs_;
  Failures failures_;
  bool remembering_ = false;
  std::size_t furthest_ = 0;  // where a step has failed
  u64 spent_ = 0;

  // Of the attempt under way.
  Bytes text_;
  u64 offset_ = 0;
  bool ends_input_ = true;
  u32 step_ = 0;
  std::size_t at_ = 0;
};

}  // namespace statelane::scan::greedy
