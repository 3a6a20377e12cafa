// Hyperscan, or our libhs: the same calls, made to another library.
#pragma once

#include <optional>

#include "bench/contenders/contender.h"
#include "bench/contenders/hs_compile.h"

namespace statelane::bench {

class HsContender final : public Contender {
 public:
  // With a `cache` folder a slow compile is done at most once, and each start() gets a new copy.
  HsContender(const HsLibrary& library, const Job& job, const Path& cache = {});
  HsContender(const HsContender&) = delete;
  HsContender& operator=(const HsContender&) = delete;
  ~HsContender() override { finish(); }

  double start() override;
  void scan(std::string_view block, Tally& tally) override;
  [[nodiscard]] std::size_t memory() const override;
  void finish() override;

  // These two need a started job of streams.
  [[nodiscard]] std::size_t stream_size() const;
  [[nodiscard]] std::size_t compressed_stream_size() const;

 private:
  const HsLibrary& library_;
  HsSource source_;
  std::size_t write_size_;
  std::size_t interleaved_;
  std::size_t blocks_;
  std::optional<StoredDatabase> stored_;
  hs_database_t* database_ = nullptr;
  hs_scratch_t* scratch_ = nullptr;
  std::vector<hs_stream_t*> streams_;
  std::size_t writes_ = 0;
};

}  // namespace statelane::bench
