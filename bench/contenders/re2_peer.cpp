#include <re2/re2.h>
#include <re2/set.h>

#include <optional>

#include "bench/contenders/peers.h"
#include "bench/support/clock.h"

namespace statelane::bench {
namespace {

constexpr std::int64_t kRe2Memory = std::int64_t{1} << 30;

std::string with_inline_flags(const Pattern& pattern) {
  std::string text = has(pattern.flags, Flags::caseless) ? "(?i)" : "";
  if (has(pattern.flags, Flags::dot_all)) text += "(?s)";
  if (has(pattern.flags, Flags::multi_line)) text += "(?m)";
  return text + pattern.text;
}

class Re2Peer final : public Peer {
 public:
  explicit Re2Peer(const Job& job) : patterns_(job.patterns) {}

  double start() override {
    const Stopwatch watch;
    RE2::Options options(RE2::Latin1);
    options.set_log_errors(false);
    options.set_max_mem(kRe2Memory);
    set_.emplace(options, RE2::UNANCHORED);
    ids_.clear();
    for (const Pattern& pattern : patterns_) {
      if (set_->Add(with_inline_flags(pattern), nullptr) < 0) {
        drop(*pattern.id);
      } else {
        ids_.push_back(*pattern.id);
      }
    }
    if (!set_->Compile()) throw Refusal("out of memory when compiling");
    return watch.seconds();
  }

  void scan(std::string_view block, Tally& tally) override {
    RE2::Set::ErrorInfo error{RE2::Set::kNoError};
    set_->Match({block.data(), block.size()}, &matched_, &error);
    if (error.kind != RE2::Set::kNoError) throw Refusal("out of memory when scanning");
    for (const int index : matched_) tally.add(ids_[index], 0);
  }

  void finish() override { set_.reset(); }

 private:
  const std::vector<Pattern>& patterns_;
  std::optional<RE2::Set> set_;
  std::vector<u32> ids_;
  std::vector<int> matched_;
};

}  // namespace

std::unique_ptr<Peer> re2_peer(const Job& job) { return std::make_unique<Re2Peer>(job); }

}  // namespace statelane::bench
