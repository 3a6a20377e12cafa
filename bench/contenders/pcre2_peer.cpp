#include <pcre2.h>

#include "bench/contenders/peers.h"
#include "bench/support/clock.h"

namespace statelane::bench {
namespace {

using Code = std::unique_ptr<pcre2_code, decltype(&pcre2_code_free)>;
using MatchData = std::unique_ptr<pcre2_match_data, decltype(&pcre2_match_data_free)>;

// Null if it is refused.
Code compile_with_jit(const Pattern& pattern) {
  const u32 options = (has(pattern.flags, Flags::caseless) ? PCRE2_CASELESS : 0) |
                      (has(pattern.flags, Flags::dot_all) ? PCRE2_DOTALL : 0) |
                      (has(pattern.flags, Flags::multi_line) ? PCRE2_MULTILINE : 0);
  int error = 0;
  PCRE2_SIZE place = 0;
  Code code(pcre2_compile(bytes_of(pattern.text).data(), pattern.text.size(), options, &error,
                          &place, nullptr),
            pcre2_code_free);
  if (code && pcre2_jit_compile(code.get(), PCRE2_JIT_COMPLETE) != 0) code.reset();
  return code;
}

class Pcre2Peer final : public Peer {
 public:
  explicit Pcre2Peer(const Job& job) : patterns_(job.patterns) {}

  double start() override {
    const Stopwatch watch;
    for (const Pattern& pattern : patterns_) {
      if (Code code = compile_with_jit(pattern)) {
        codes_.emplace_back(*pattern.id, std::move(code));
      } else {
        drop(*pattern.id);
      }
    }
    return watch.seconds();
  }

  void scan(std::string_view block, Tally& tally) override {
    for (const auto& [id, code] : codes_) {
      const int result = pcre2_jit_match(code.get(), bytes_of(block).data(), block.size(), 0, 0,
                                         data_.get(), nullptr);
      if (result >= 0) {
        tally.add(id, 0);
      } else if (result != PCRE2_ERROR_NOMATCH) {
        drop(id);
      }
    }
  }

  void finish() override { codes_.clear(); }

 private:
  const std::vector<Pattern>& patterns_;
  std::vector<std::pair<u32, Code>> codes_;
  MatchData data_{pcre2_match_data_create(1, nullptr), pcre2_match_data_free};
};

}  // namespace

std::unique_ptr<Peer> pcre2_peer(const Job& job) { return std::make_unique<Pcre2Peer>(job); }

}  // namespace statelane::bench
