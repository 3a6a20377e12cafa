#include "search/splitter.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/heartbeat.h"
#include "support/sizes.h"

namespace statelane::search {
namespace {

using std::chrono::milliseconds;
using Clock = std::chrono::steady_clock;

// How long bytes from a pipe wait for more to fill their chunk.
constexpr milliseconds kFillTime{20};
// The text that is usually still needed from the chunk before fits here.
constexpr std::size_t kHeadroom = 4096;

void make_room(Chunk& chunk, std::size_t size) {
  chunk.buffer.resize(std::max(chunk.buffer.size(), chunk.headroom + size + Finding::kPadding));
}

}  // namespace

bool Splitter::next(Chunk& chunk, const std::atomic<bool>& stopping) {
  chunk.error.clear();
  chunk.first = !document_ || document_->finished;
  chunk.last = chunk.paused = false;
  if (chunk.first && !open_next()) return false;
  chunk.document = document_;
  chunk.offset = offset_;
  chunk.size = 0;
  chunk.headroom = std::max(document_->job->lead_in, document_->job->look_behind) + kHeadroom;
  make_room(chunk, 0);
  try {
    cut(chunk, stopping);
  } catch (const Error& error) {
    chunk.error = error.what();
    chunk.last = true;
  }
  offset_ += chunk.size;
  chunk.reached = documents_.consumed();
  if (chunk.reached == 0) chunk.reached = document_->content ? document_->content->size() : offset_;
  if (chunk.last && document_->growth.is_preview) {
    // More bytes may follow, so only the matches that are certain without them are reported.
    chunk.last = false;
    chunk.paused = true;
    document_.reset();
  }
  if (chunk.last) document_.reset();
  return true;
}

bool Splitter::open_next() {
  reader_.reset();
  document_ = documents_.next(reader_);
  offset_ = 0;
  tail_.clear();
  was_paused_ = false;
  return document_ != nullptr;
}

void Splitter::cut(Chunk& chunk, const std::atomic<bool>& stopping) {
  if (!chunk.first && documents_.abandons(*document_->input)) {
    document_->input->finished = true;
    throw Error(kInterrupted);
  }
  if (const std::optional<inputs::Range>& range = document_->range) {
    const u64 left = range->size - offset_;
    if (job_.needs_blocks && left > job_.options.block_limit) throw Error(too_large());
    chunk.size = job_.needs_blocks ? left : std::min<u64>(left, job_.options.chunk_size);
    chunk.last = chunk.size == left;
  } else if (!reader_) {
    chunk.last = true;
  } else if (job_.needs_blocks) {
    read_whole(chunk);
  } else {
    read(chunk, stopping);
  }
}

void Splitter::read(Chunk& chunk, const std::atomic<bool>& stopping) {
  inputs::Reader& reader = *reader_;
  const std::size_t size = job_.options.chunk_size;
  make_room(chunk, size);
  std::copy(tail_.begin(), tail_.end(), chunk.data() - tail_.size());
  // After a full chunk, an empty one is of use: it tells the stitcher that the input has paused.
  while (was_paused_ && !stopping && !document_->finished && !reader.wait(5 * kFillTime)) {
    heartbeat();
  }
  const Clock::time_point deadline = Clock::now() + kFillTime;
  while (chunk.size < size && !chunk.last && !chunk.paused) {
    const auto time_left = std::chrono::ceil<milliseconds>(deadline - Clock::now());
    chunk.paused = !reader.wait(std::max(time_left, milliseconds(0)));
    if (chunk.paused) break;
    const std::size_t count = reader.read({chunk.data() + chunk.size, size - chunk.size});
    chunk.size += count;
    chunk.last = count == 0;
  }
  was_paused_ = chunk.paused;
  const u8* end = chunk.data() + chunk.size;
  tail_.assign(end - std::min(document_->job->lead_in, tail_.size() + chunk.size), end);
}

void Splitter::read_whole(Chunk& chunk) {
  for (std::size_t count = 1; count != 0; chunk.size += count) {
    if (chunk.size > job_.options.block_limit) {
      chunk.size = 0;
      throw Error(too_large());
    }
    make_room(chunk, chunk.size + job_.options.chunk_size);
    count = reader_->read({chunk.data() + chunk.size, job_.options.chunk_size});
  }
  chunk.last = true;
}

std::string Splitter::too_large() const {
  return fmt::format("not scanned: rule {} cannot stream, so with {} an input may hold at most {}",
                     job_.rules.name(job_.needs_blocks.value_or(0)),
                     job_.options.all_ends ? "--all-ends" : "combinations",
                     size_text(job_.options.block_limit));
}

void Splitter::load(Chunk& chunk) {
  const std::optional<inputs::Range>& range = chunk.document->range;
  if (!range || chunk.size == 0) return;
  make_room(chunk, chunk.size);
  const std::size_t before = std::min<u64>(chunk.document->job->lead_in, chunk.offset);
  std::size_t count = 0;
  try {
    count = range->read(chunk.offset - before, {chunk.data() - before, before + chunk.size});
    if (count < before + chunk.size) throw Error(inputs::kShrank);
  } catch (const Error& error) {
    chunk.error = error.what();
    chunk.size = std::max(count, before) - before;
    chunk.last = true;
    chunk.document->finished = true;
  }
}

}  // namespace statelane::search
