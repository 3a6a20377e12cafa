#include <optional>

#include "bench/contenders/contender.h"
#include "bench/support/clock.h"
#include "statelane/statelane.h"

namespace statelane::bench {
namespace {

class ApiContender final : public Contender {
 public:
  ApiContender(const Job& job, Flags extra)
      : patterns_(api_patterns(job, extra)), write_size_(job.write_size) {}

  double start() override {
    const Stopwatch watch;
    scanner_.emplace(Database::compile(patterns_, {.streams = write_size_ != 0}));
    if (write_size_ != 0) stream_.emplace(scanner_->database());
    return watch.seconds();
  }

  void scan(std::string_view block, Tally& tally) override {
    const auto on_match = [&](const Match& match) { tally.add(match.id, match.end); };
    if (write_size_ == 0) {
      scanner_->scan(block, on_match);
      return;
    }
    for (std::size_t at = 0; at < block.size(); at += write_size_) {
      scanner_->write(*stream_, block.substr(at, write_size_), on_match);
    }
    scanner_->close(*stream_, on_match);
  }

  [[nodiscard]] std::size_t memory() const override {
    return scanner_->database().bytes().size() + scanner_->memory();
  }

  void finish() override {
    stream_.reset();
    scanner_.reset();
  }

 private:
  std::vector<Pattern> patterns_;
  std::size_t write_size_;
  std::optional<Scanner> scanner_;
  std::optional<Stream> stream_;
};

}  // namespace

std::vector<Pattern> api_patterns(const Job& job, Flags extra) {
  std::vector<Pattern> patterns = job.patterns;
  if (job.first_only) extra |= Flags::first_only;
  for (Pattern& pattern : patterns) pattern.flags |= extra;
  return patterns;
}

std::unique_ptr<Contender> api_contender(const Job& job, Flags extra) {
  return std::make_unique<ApiContender>(job, extra);
}

}  // namespace statelane::bench
