#include "search/splitter.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/heartbeat.h"
#include "support/sizes.h"

namespace statelane::search {
namespace {

using std::chrono::milliseconds;
using Clock = std::chrono::steady_clock;

// How long bytes from a pipe wait for more to fill their part.
constexpr milliseconds kPatience{20};
// The text that is usually still needed from the part before fits here.
constexpr std::size_t kHeadroom = 4096;

void make_room(Part& part, std::size_t size) {
  part.buffer.resize(std::max(part.buffer.size(), part.headroom + size + kPadding));
}

}  // namespace

bool Splitter::next(Part& part, const std::atomic<bool>& stopping) {
  part.error.clear();
  part.first = !document_ || document_->finished;
  part.last = part.idle = false;
  if (part.first && !open_next()) return false;
  part.document = document_;
  part.offset = offset_;
  part.size = 0;
  part.headroom = std::max(document_->job->lead_in, document_->job->look_behind) + kHeadroom;
  make_room(part, 0);
  try {
    cut(part, stopping);
  } catch (const Error& error) {
    part.error = error.what();
    part.last = true;
  }
  offset_ += part.size;
  part.reached = documents_.consumed();
  if (part.reached == 0) part.reached = document_->content ? document_->content->size() : offset_;
  if (part.last) document_.reset();
  return true;
}

bool Splitter::open_next() {
  reader_.reset();
  document_ = documents_.next(reader_);
  offset_ = 0;
  tail_.clear();
  was_idle_ = false;
  return document_ != nullptr;
}

void Splitter::cut(Part& part, const std::atomic<bool>& stopping) {
  if (const std::optional<inputs::Range>& range = document_->range) {
    const u64 left = range->size - offset_;
    if (job_.needs_blocks && left > job_.options.block_limit) throw Error(too_large());
    part.size = job_.needs_blocks ? left : std::min<u64>(left, job_.options.part_size);
    part.last = part.size == left;
  } else if (!reader_) {
    part.last = true;
  } else if (job_.needs_blocks) {
    read_whole(part);
  } else {
    read(part, stopping);
  }
}

void Splitter::read(Part& part, const std::atomic<bool>& stopping) {
  inputs::Reader& reader = *reader_;
  const std::size_t size = job_.options.part_size;
  make_room(part, size);
  std::copy(tail_.begin(), tail_.end(), part.data() - tail_.size());
  // After a full part, even an empty one is news: it tells that the input has paused.
  while (was_idle_ && !stopping && !document_->finished && !reader.wait(5 * kPatience)) {
    heartbeat();
  }
  const Clock::time_point deadline = Clock::now() + kPatience;
  while (part.size < size && !part.last && !part.idle) {
    const auto patience = std::chrono::ceil<milliseconds>(deadline - Clock::now());
    part.idle = !reader.wait(std::max(patience, milliseconds(0)));
    if (part.idle) break;
    const std::size_t count = reader.read({part.data() + part.size, size - part.size});
    part.size += count;
    part.last = count == 0;
  }
  was_idle_ = part.idle;
  const u8* end = part.data() + part.size;
  tail_.assign(end - std::min(document_->job->lead_in, tail_.size() + part.size), end);
}

void Splitter::read_whole(Part& part) {
  for (std::size_t count = 1; count != 0; part.size += count) {
    if (part.size > job_.options.block_limit) {
      part.size = 0;
      throw Error(too_large());
    }
    make_room(part, part.size + job_.options.part_size);
    count = reader_->read({part.data() + part.size, job_.options.part_size});
  }
  part.last = true;
}

std::string Splitter::too_large() const {
  return fmt::format("not scanned: rule {} cannot stream, so with {} an input may hold at most {}",
                     job_.rules.name(job_.needs_blocks.value_or(0)),
                     job_.options.all_ends ? "--all-ends" : "combinations",
                     size_text(job_.options.block_limit));
}

void Splitter::load(Part& part) const {
  const std::optional<inputs::Range>& range = part.document->range;
  if (!range || part.size == 0) return;
  make_room(part, part.size);
  const std::size_t before = std::min<u64>(job_.lead_in, part.offset);
  std::size_t count = 0;
  try {
    count = range->read(part.offset - before, {part.data() - before, before + part.size});
    if (count < before + part.size) throw Error(inputs::kShrank);
  } catch (const Error& error) {
    part.error = error.what();
    part.size = std::max(count, before) - before;
    part.last = true;
    part.document->finished = true;
  }
}

}  // namespace statelane::search
