// The stage that turns the filters' hits into match ends.
//
// A hit of a literal is compared with its text. A hit of a site runs two flat programs from there:
// one forward to the ends, and one backward to a start. For `\d+-ERR-\w+!` with the key `-ERR-`,
// they are `-ERR-\w+!` and `\d+`. Whichever last ruled a hit out runs first.
//
// A site has an allowance of fuel for each pass. Its hits beyond that go to the set verifier.
#pragma once

#include <vector>

#include "scan/program/programs.h"
#include "scan/verify/set_verifier.h"

namespace statelane::scan {

class Verifier {
 public:
  Verifier(const Tuning& tuning, Programs& programs, SetVerifier& sets, Outputs& out)
      : method_(tuning.verify), programs_(programs), sets_(sets), out_(out) {}

  // It comes after each change of the plan, and after the programs were cleared.
  void fit(const Plan& plan);
  // It comes at the start of a pass, and after fit() within one.
  void begin(const Pass& pass) noexcept {
    epochs_ = backward_epoch_ = programs_.new_epochs();
    const u64 allowance = method_ == Tuning::Verify::programs ? kMostFuel : 512 + pass.size() / 4;
    allowance_ = static_cast<u32>(std::min(allowance, kMostFuel));
    sets_.clear();
  }

  // The hits are of the window that starts at `window`.
  void verify(const Pass& pass, std::size_t window, const Hits& hits);
  // The hits that a stream's last write left undecided.
  void verify_again(const Pass& pass, std::span<const OpenHit> hits);

  [[nodiscard]] std::size_t memory() const noexcept { return memory_of(sites_); }

 private:
  static constexpr u64 kMostFuel = u64{1} << 24;

  // What this scanner knows of a site.
  struct SiteState {
    u32 rule = 0;
    u32 forward = kNone;  // the programs
    u32 backward = kNone;
    u32 least_after = 0;
    u32 pass = 0;           // the high half of the epochs of the last pass that used it,
    u32 work = 0;           // and the fuel that counted against that pass's allowance
    u32 voids = 0;          // each makes the forward program's memos void
    bool is_usual = false;  // its hits need no check before the programs run
    bool back_first = false;
    bool one_end = false;
    bool starts = false;
    // The rest is seldom needed.
    bool is_compiled = false;
    bool has_memos = false;
    bool has_shared_prefix = false;
    u8 failures = 0;     // it rises when fuel runs out, and falls with each hit that sets verify
    u32 open_pass = 0;   // the last pass in which a hit's match stayed open
    u64 last_start = 0;  // of the last hit, if starts are needed
  };

  template <bool kStreamed>
  void verify_hit(const Pass& pass, u32 what, std::size_t at);
  template <bool kStreamed>
  void verify_site(const Pass& pass, u32 number, std::size_t at);
  [[nodiscard]] bool prepare(const Pass& pass, u32 number, std::size_t at);
  void compile(const Pass& pass, u32 number);
  template <bool kStreamed>
  [[nodiscard]] bool attempt(const Pass& pass, u32 number, std::size_t at);
  [[nodiscard]] bool find_start(SiteState& site, std::size_t at, u64& start) noexcept;
  void give_up(u32 number, std::size_t at);

  void verify_literal(const Pass& pass, u32 what, std::ptrdiff_t start);
  void verify_flood(const Pass& pass, std::size_t window, FloodHit flood);
  void count_hits(const Hits& hits);

  Tuning::Verify method_;
  Programs& programs_;
  SetVerifier& sets_;
  Outputs& out_;
  const Plan* plan_ = nullptr;
  std::vector<SiteState> sites_;
  u32 site_count_ = 0;
  u64 epochs_ = 0;  // the first of this pass
  u64 backward_epoch_ = 0;
  u32 allowance_ = 0;
};

}  // namespace statelane::scan
