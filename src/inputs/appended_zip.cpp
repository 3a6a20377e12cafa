#include "inputs/appended_zip.h"

#include <algorithm>
#include <array>
#include <utility>

#include "inputs/archive/zip.h"
#include "inputs/memory.h"
#include "statelane/error.h"

namespace statelane::inputs {
namespace {

using archive::kZipHeaderSize;
using archive::kZipTailSize;

// A pipe does not show its end until it has been read. So from the first header on, the bytes are
// kept, up to this many, until the end tells whether they are a zip.
constexpr u64 kAppendedZipLimit = u64{256} << 20;

bool has_zip_tail(const Content& content) {
  std::array<u8, kZipTailSize> tail;
  const std::size_t count = content.read_at(less_or_zero(content.size(), tail.size()), tail);
  return archive::ends_like_zip(Bytes(tail).first(count));
}

class PrefixReader final : public Reader {
 public:
  PrefixReader(std::unique_ptr<Reader> source, LateContainer& late)
      : source_(std::move(source)), late_(late) {}

  std::size_t read(std::span<u8> into) override {
    // Nearly all bytes go straight from the source to the caller.
    if (state_ == State::searching && held_.empty()) {
      const std::size_t count = source_->read(into);
      const std::size_t clear = archive::find_zip_header(into.first(count));
      held_ = text_of(into.subspan(clear, count - clear));
      if (clear != 0 || count == 0) return clear;
    }
    while (is_holding()) advance();
    if (clear_ != 0) {
      const std::size_t count = BytesReader(bytes_of(held_).first(clear_)).read(into);
      held_.erase(0, count);
      clear_ -= count;
      return count;
    }
    if (state_ == State::finished) return 0;
    const std::size_t count = source_->read(into);
    if (state_ == State::too_large) watch_tail(into.first(count));
    return count;
  }

  bool wait(std::chrono::milliseconds timeout) override {
    while (is_holding()) {
      if (held_.size() < kZipHeaderSize && !source_->wait(timeout)) return false;
      advance();
    }
    return clear_ != 0 || state_ == State::finished || source_->wait(timeout);
  }

 private:
  enum class State { searching, finished, absent, too_large };

  [[nodiscard]] bool is_holding() const noexcept { return clear_ == 0 && !held_.empty(); }

  // `held_` starts with what may be a header. This reads more of it, or settles what it is.
  void advance() {
    bool has_ended = false;
    if (held_.size() < kZipHeaderSize) {
      std::array<u8, 1 << 14> block;
      std::size_t count = 0;
      try {
        count = source_->read(block);
      } catch (const Error& error) {
        late_.trouble = error.what();  // it is told after the bytes that are held
      }
      held_ += text_of({block.data(), count});
      has_ended = count == 0;
    }
    clear_ = has_ended ? held_.size() : archive::find_zip_header(bytes_of(held_));
    if (has_ended) state_ = State::finished;
    if (clear_ == 0 && held_.size() >= kZipHeaderSize) look_at_end();
  }

  void look_at_end() {
    auto rest = std::make_shared<Content>(std::move(source_), std::exchange(held_, {}));
    rest->take_up_to(kAppendedZipLimit);
    if (rest->lasting() && has_zip_tail(*rest)) {
      state_ = State::finished;
      late_ = {&container_format("zip"), std::move(rest)};
      return;
    }
    state_ = rest->has_source() ? State::too_large : State::absent;
    source_ = rest->reader();
  }

  void watch_tail(Bytes bytes) {
    if (tail_.size() > 4 * kZipTailSize) tail_.erase(0, tail_.size() - kZipTailSize);
    tail_ += text_of(bytes);
    if (bytes.empty() &&
        archive::ends_like_zip(bytes_of(tail_).last(std::min(tail_.size(), kZipTailSize)))) {
      late_.trouble =
          "the zip at its end is not opened, since the limit in a pipe or an archive is 256 MiB";
    }
  }

  std::unique_ptr<Reader> source_;
  LateContainer& late_;
  State state_ = State::searching;
  std::string held_;       // read from the source, and not yet given
  std::size_t clear_ = 0;  // the bytes at the start of `held_` that begin no header
  std::string tail_;
};

}  // namespace

std::optional<u64> find_appended_zip(const Content& content) {
  if (!has_zip_tail(content)) return std::nullopt;
  std::array<u8, 1 << 16> block;
  for (u64 at = 0;;) {
    const std::size_t count = content.read_at(at, block);
    const std::size_t found = archive::find_zip_header(Bytes(block).first(count));
    if (count - found >= kZipHeaderSize) return at + found;
    if (count < block.size()) return std::nullopt;
    at += found;
  }
}

std::unique_ptr<Reader> read_up_to_appended_zip(std::unique_ptr<Reader> source,
                                                LateContainer& late) {
  return std::make_unique<PrefixReader>(std::move(source), late);
}

}  // namespace statelane::inputs
