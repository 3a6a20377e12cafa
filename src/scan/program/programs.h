// A scanner's flat programs: it compiles each when it is first asked for, and runs them over the
// text of a pass.
#pragma once

#include <unordered_map>
#include <vector>

#include "scan/pass/pass.h"
#include "scan/program/code.h"

namespace statelane::scan {

class Programs {
 public:
  using Goal = ProgramRun::Goal;

  // The two halves of a rule, from a point in its tree.
  struct Halves {
    u32 forward = kNone;   // kNone if the rule needs the set matcher
    u32 backward = kNone;  // kNone if nothing precedes the point
    u32 least_after = 0;   // the bytes that the forward half consumes at least
    bool has_memos = false;
  };

  explicit Programs(const Kernels& kernels) : kernels_(kernels) {}

  void begin(const Pass& pass) noexcept {
    run_.ranges = pass.image.section<syntax::CodeRange>(Section::ranges).data();
    run_.subject = pass.subject;
    run_.floor = static_cast<std::int64_t>(pass.floor);
    run_.lead = static_cast<std::int64_t>(pass.lead);
    run_.readable = static_cast<std::int64_t>(pass.readable);
  }

  // The point is the start of `node`. One inside a loop is in the loop's first round.
  [[nodiscard]] Halves around(Image image, u32 rule, u32 node);
  // A program that finds the rule's matches that start at an offset or later; kNone if there is
  // none.
  [[nodiscard]] u32 searching(Image image, u32 rule);

  // The caller sets the epoch, fuel and bound here before a run, and reads its results.
  [[nodiscard]] ProgramRun& run() noexcept { return run_; }
  [[nodiscard]] bool run_forward(u32 program, u64 at, Goal goal) noexcept {
    run_.count = 0;
    run_.touched_end = false;
    return kernels_.run_forward(run_, program, at, goal);
  }
  [[nodiscard]] bool run_backward(u32 program, u64 at, Goal goal) noexcept {
    run_.touched_end = false;
    run_.bound = ProgramRun::kNoBound;
    return kernels_.run_backward(run_, program, at, goal);
  }
  // Makes more room for the ends of a run that gave up. Returns false if room was not the cause.
  [[nodiscard]] bool make_room();
  // Each call gives the first of 2^32 epochs that no memo has yet.
  [[nodiscard]] u64 new_epochs() noexcept { return epochs_ += u64{1} << 32; }

  // Whether it has outgrown its budget, or is running out of epochs.
  [[nodiscard]] bool is_spent() const noexcept { return bytes_ > kBudget || epochs_ >> 63 != 0; }
  // Forgets all programs.
  void clear();
  [[nodiscard]] std::size_t memory() const noexcept { return bytes_ + memory_of(stack_, found_); }

 private:
  static constexpr std::size_t kBudget = std::size_t{16} << 20;

  [[nodiscard]] Halves compile_around(Image image, u32 rule, u32 node);
  [[nodiscard]] std::vector<u32> path_to(Image image, u32 rule, u32 node);
  void point_run_at_code() noexcept;

  const Kernels& kernels_;
  Code code_;
  std::unordered_map<u32, Halves> halves_;             // by node
  std::unordered_map<u32, u32> searching_;             // by rule
  std::unordered_map<u32, std::vector<u32>> parents_;  // by rule, of each of its nodes
  std::size_t parent_bytes_ = 0;
  std::size_t bytes_ = 0;
  std::vector<Frame> stack_;
  std::vector<ProgramRun::Stretch> found_;
  ProgramRun run_;
  u64 epochs_ = 0;
};

}  // namespace statelane::scan
