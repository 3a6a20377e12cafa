// An engine, set to one job, behind the face that the measurements use.
#pragma once

#include <compare>
#include <memory>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "bench/data/job.h"
#include "support/bytes.h"

namespace statelane::bench {

struct Hit {
  u64 block = 0;
  u32 id = 0;
  u64 end = 0;

  friend auto operator<=>(const Hit&, const Hit&) = default;
};

// What every engine's callback does with a match: a few instructions that sum up the set of
// matches, whatever their order.
class Tally {
 public:
  // A `log` receives the matches themselves.
  explicit Tally(const Job& job, std::vector<Hit>* log = nullptr)
      : end_mask_(job.first_only ? 0 : ~u64{0}), log_(log) {}

  void enter(std::size_t block) noexcept { block_ = block; }
  void add(u32 id, u64 end) {
    const u64 mixed = ((block_ << 44) + (u64{id} << 27) + (end & end_mask_)) * 0x9E3779B97F4A7C15;
    digest_ += mixed ^ (mixed >> 29);
    ++count_;
    if (log_ != nullptr) [[unlikely]] {
      record(id, end);
    }
  }

  [[nodiscard]] u64 count() const noexcept { return count_; }
  [[nodiscard]] bool agrees_with(const Tally& other) const noexcept {
    return count_ == other.count_ && digest_ == other.digest_;
  }

 private:
  [[gnu::noinline]] void record(u32 id, u64 end) { log_->push_back({block_, id, end & end_mask_}); }

  u64 end_mask_;
  std::vector<Hit>* log_;
  u64 block_ = 0;
  u64 count_ = 0;
  u64 digest_ = 0;
};

// The engine cannot do the job.
class Refusal : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class Contender {
 public:
  virtual ~Contender() = default;

  // Makes a new database and scanner, and returns the seconds from pattern text to here.
  virtual double start() = 0;
  virtual void scan(std::string_view block, Tally& tally) = 0;
  // Database plus scanner, by the engine's own account.
  [[nodiscard]] virtual std::size_t memory() const = 0;
  // Frees what start() made.
  virtual void finish() = 0;
};

// Statelane through its C++ API, with `extra` added to each pattern's flags.
[[nodiscard]] std::unique_ptr<Contender> api_contender(const Job& job, Flags extra = Flags::none);
// The patterns as that contender compiles them.
[[nodiscard]] std::vector<Pattern> api_patterns(const Job& job, Flags extra = Flags::none);

}  // namespace statelane::bench
