// One thread's scratch, and the loop that takes a pass through the stages, a window at a time:
//
//     window -> filter -> hits -> verify -> ends -> report -> matches
//     window -> sweep ----------------------^  ^
//                  rules over budget -> fallback
//
// The plan is shared and never changes. All that does change is owned here. The stages append what
// they find to the Outputs, and never call each other.
#pragma once

#include <atomic>

#include "scan/approximate/approximations.h"
#include "scan/fallback/fallback.h"
#include "scan/pass/stage.h"
#include "scan/plan/learner.h"
#include "scan/report/reporter.h"
#include "scan/stream/carrier.h"
#include "scan/sweep/sweeps.h"
#include "scan/verify/verifier.h"

namespace statelane::scan {

class Pipeline {
 public:
  // What a stream's last write left for this one.
  struct Resumption {
    Notes& notes;
    u64 plan = 0;               // the id of the plan that it had
    bool has_all_hits = false;  // the notes' hits can stand for filtering the history again
    bool only_carried = false;  // no new match is to start; see Engine::join
  };

  // `image` is read again at each call, so the database may move in between.
  Pipeline(const Image& image, const Tuning& tuning, std::shared_ptr<SharedPlan> shared);

  // One whole block. Throws LimitError.
  [[nodiscard]] Next scan(Image image, Bytes block, detail::Sink sink);
  // One pass over a stream. Unless that is closed, the resumption then describes its new state.
  // Throws FormatError.
  [[nodiscard]] Next write(Pass& pass, Resumption& stream, detail::Sink sink);
  // The first offset from the floor on where a match may be under way.
  [[nodiscard]] std::size_t first_open_start(Pass& pass);

  [[nodiscard]] PaddedText& padded() noexcept { return padded_; }
  [[nodiscard]] Costs& costs() noexcept { return out_.costs; }
  [[nodiscard]] const Plan& plan() const noexcept { return learner_.plan(); }
  [[nodiscard]] const std::atomic<Stage>& stage() const noexcept { return stage_; }
  // Null if no rule has a distance.
  [[nodiscard]] Approximations* approximations() noexcept { return approximations_.get(); }
  [[nodiscard]] std::size_t memory() const noexcept;

 private:
  void enter(Stage stage) noexcept { stage_.store(stage, std::memory_order_relaxed); }
  [[nodiscard]] std::size_t window() const noexcept {
    return std::min(window_, plan().most_window);
  }
  void prepare(bool streaming);
  void fit_to_plan();
  void begin(Pass& pass, std::size_t from, detail::Sink sink);
  [[nodiscard]] Next run(const Pass& pass, std::size_t first, Resumption* stream);
  [[nodiscard]] Next finish_block(Image image, Bytes block, detail::Sink sink);
  [[nodiscard]] Next give_back(Next next) noexcept;

  [[nodiscard]] Window window_of(Bytes text, std::size_t readable, std::size_t from,
                                 std::size_t to);
  void filter(Bytes text, std::size_t readable, std::size_t from, std::size_t to, bool at_start);
  void filter_and_verify(const Pass& pass, std::size_t from, std::size_t to);
  void run_keyless(const Pass& pass, bool first_window);
  void run_overruns(const Pass& pass);
  void change_plan(const Pass& pass, std::size_t done);
  [[nodiscard]] Next report(const Pass& pass);

  // In streaming.cpp.
  [[nodiscard]] std::size_t load(const Pass& pass, Resumption& stream);
  [[nodiscard]] bool finds_nothing(const Pass& pass, std::size_t first, const Notes& notes);
  void resume(const Pass& pass, Resumption& stream);
  void continue_rules(const Pass& pass, const Notes& notes);
  void save(const Pass& pass, Resumption& stream);

  const Kernels& kernels_;
  std::size_t most_window_;
  std::size_t window_;
  u64 serial_ = 0;
  u64 fitted_plan_ = 0;       // the id of the plan that the stages are set up for
  bool is_filtered_ = false;  // the scratch has the hits of the next window already
  std::atomic<Stage> stage_ = Stage::outside;
  Outputs out_;
  Learner learner_;

  // The forms of the rules that the stages run, built when the input first needs them.
  Programs programs_;
  RuleTrees trees_;
  SetMatcher matcher_;
  Automata automata_;

  SetVerifier set_verifier_;
  Verifier verifier_;
  Sweeps sweeps_;
  std::unique_ptr<Approximations> approximations_;
  Fallback fallback_;
  Carrier carrier_;
  Reporter reporter_;

  PaddedText padded_;
  std::array<u8, 2 * kPadding> tail_;  // a text's last bytes, then kPastEnd
  FilterScratch filtering_;
};

}  // namespace statelane::scan
