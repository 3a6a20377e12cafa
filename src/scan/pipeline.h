// One pass, a window at a time: filter, confirm, fall back, report, learn.
#pragma once

#include "scan/approximate/approximations.h"
#include "scan/confirm/confirmer.h"
#include "scan/plan/learner.h"
#include "scan/sweep/sweeps.h"

namespace statelane::scan {

class Pipeline {
 public:
  // `image` is read again at each call, so the database may move in between.
  Pipeline(const Image& image, const Tuning& tuning);

  // One whole block. Throws LimitError.
  [[nodiscard]] Next scan(Image image, Bytes block, detail::Sink sink);

  // Numbers the pass. `carried` are the partial matches at its floor.
  void begin(Pass& pass, bool streaming, std::span<const Carried> carried, detail::Sink sink);
  // Reports the pass's matches: all, or only those that were carried. Throws LimitError.
  [[nodiscard]] Next run(const Pass& pass, bool only_carried = false);
  // After run(): the partial matches at the anchor, in no order and with repeats. Without
  // `all`, only those that were carried into the pass.
  [[nodiscard]] std::vector<Carried>& carry(const Pass& pass, bool all);
  // After begin(): the first offset from the floor on where a match may be under way.
  [[nodiscard]] std::size_t first_open_start(const Pass& pass);

  [[nodiscard]] std::vector<Recent>& recent() noexcept { return reporter_.recent(); }
  [[nodiscard]] Costs& costs() noexcept { return costs_; }
  [[nodiscard]] const Planner& planner() const noexcept { return learner_.planner(); }
  // Null if no rule has a distance.
  [[nodiscard]] Approximations* approximations() noexcept { return approximations_.get(); }
  [[nodiscard]] std::size_t memory() const noexcept;

 private:
  [[nodiscard]] std::size_t window() noexcept {
    return std::min(window_, learner_.filters().most_window);
  }
  void start_stages(Pass& pass, detail::Sink sink);
  [[nodiscard]] Window window_of(Bytes text, std::size_t readable, std::size_t from,
                                 std::size_t to);
  void filter(Bytes text, std::size_t readable, std::size_t from, std::size_t to, bool at_start);
  void count_hits();
  void confirm(const Pass& pass, std::size_t from);
  void find(const Pass& pass, std::size_t from, std::size_t to);
  void finish_window(const Pass& pass, std::size_t from, std::size_t to);
  void change_plan(const Pass& pass, std::size_t done);
  [[nodiscard]] Next give_back(Next next) noexcept;
  [[nodiscard]] Next finish_block(Image image, Bytes block, detail::Sink sink);

  // In stream/carrying.cpp.
  void check_starts(const Pass& pass, u32 rule, std::size_t from);
  [[nodiscard]] std::size_t skip_closed_starts(const Pass& pass, u32 rule, std::size_t from);
  void check_tails(const Pass& pass);
  [[nodiscard]] std::size_t first_possible_start(const Pass& pass, u32 rule);

  const Kernels& kernels_;
  std::size_t most_window_;
  std::size_t window_;
  u64 serial_ = 0;
  Costs costs_;
  RuleStates states_;
  Reporter reporter_;
  Ends ends_{states_, reporter_};
  Fallback fallback_;
  Confirmer confirmer_;
  Sweeps sweeps_;
  Learner learner_;
  std::unique_ptr<Approximations> approximations_;
  Hits hits_;
  std::array<u8, 2 * kPadding> tail_;  // a text's last bytes, then kPastEnd
  std::vector<u8> padded_;
  Candidates candidates_{};
};

}  // namespace statelane::scan
