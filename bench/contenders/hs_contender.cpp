#include "bench/contenders/hs_contender.h"

#include "bench/support/clock.h"

namespace statelane::bench {
namespace {

// A quick compile depends on what the CPU's caches hold, so it is timed in each round, as ours is.
constexpr double kQuickCompileSeconds = 0.02;

int on_hs_match(unsigned id, unsigned long long /*start*/, unsigned long long end,
                unsigned /*flags*/, void* tally) {
  static_cast<Tally*>(tally)->add(id, end);
  return 0;
}

}  // namespace

HsContender::HsContender(const HsLibrary& library, const Job& job, const Path& cache)
    : library_(library),
      source_(job),
      write_size_(job.write_size),
      interleaved_(job.streams),
      blocks_(job.input.blocks.size()) {
  if (cache.empty()) return;
  stored_ = compile_cached(library, source_, cache);
  if (stored_->compile_seconds < kQuickCompileSeconds) stored_.reset();
}

double HsContender::start() {
  if (stored_) {
    const std::string& bytes = stored_->serialized;
    check_hs(library_.deserialize_database(bytes.data(), bytes.size(), &database_),
             "hs_deserialize_database");
  }
  const Stopwatch watch;
  if (!stored_) database_ = source_.compile(library_);
  check_hs(library_.alloc_scratch(database_, &scratch_), "hs_alloc_scratch");
  while (write_size_ != 0 && streams_.size() < std::max<std::size_t>(1, interleaved_))
    check_hs(library_.open_stream(database_, 0, &streams_.emplace_back()), "hs_open_stream");
  return watch.seconds() + (stored_ ? stored_->compile_seconds : 0);
}

void HsContender::scan(std::string_view block, Tally& tally) {
  if (write_size_ == 0) {
    check_hs(library_.scan(database_, block.data(), block.size(), 0, scratch_, on_hs_match, &tally),
             "hs_scan");
    return;
  }
  // Engines may report a match in different writes, so it counts for its stream.
  if (interleaved_ != 0) tally.enter(writes_ % streams_.size());
  hs_stream_t* const stream = streams_[writes_++ % streams_.size()];
  for (std::size_t at = 0; at < block.size(); at += write_size_) {
    const std::string_view piece = block.substr(at, write_size_);
    check_hs(
        library_.scan_stream(stream, piece.data(), piece.size(), 0, scratch_, on_hs_match, &tally),
        "hs_scan_stream");
  }
  // A round writes one byte, and then the blocks.
  if (interleaved_ != 0 && writes_ <= blocks_) return;
  for (std::size_t i = 0; i < streams_.size(); ++i) {
    if (interleaved_ != 0) tally.enter(i);
    check_hs(library_.reset_stream(streams_[i], 0, scratch_, on_hs_match, &tally),
             "hs_reset_stream");
  }
}

std::size_t HsContender::memory() const {
  std::size_t database = 0;
  std::size_t scratch = 0;
  check_hs(library_.database_size(database_, &database), "hs_database_size");
  check_hs(library_.scratch_size(scratch_, &scratch), "hs_scratch_size");
  return database + scratch;
}

void HsContender::finish() {
  for (hs_stream_t* stream : streams_) library_.close_stream(stream, nullptr, nullptr, nullptr);
  library_.free_scratch(scratch_);
  library_.free_database(database_);
  streams_.clear();
  writes_ = 0;
  scratch_ = nullptr;
  database_ = nullptr;
}

std::size_t HsContender::stream_size() const {
  std::size_t size = 0;
  check_hs(library_.stream_size(database_, &size), "hs_stream_size");
  return size;
}

std::size_t HsContender::compressed_stream_size() const {
  std::size_t size = 0;
  const hs_error_t code = library_.compress_stream(streams_.front(), nullptr, 0, &size);
  if (code != HS_INSUFFICIENT_SPACE) check_hs(code, "hs_compress_stream");
  return size;
}

}  // namespace statelane::bench
