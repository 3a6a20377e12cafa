// The bytes of a file, a pipe or a member, whose first bytes can be looked at before it is read.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "inputs/file.h"

namespace statelane::inputs {

// Bytes that lie in a file as they are, so that several threads can read them.
struct Range {
  std::shared_ptr<const File> file;
  u64 offset = 0;
  u64 size = 0;

  // Fills `into` from `at` bytes into the range. Returns less only if the file has shrunk.
  [[nodiscard]] std::size_t read(u64 at, std::span<u8> into) const {
    return file->read_at(offset + at, into);
  }
};

inline constexpr const char* kShrank = "the file shrank while it was read";

// Content is *lasting* if it lies in memory or in a file: then any thread may read it, any number
// of times. Otherwise it can be read once. Errors give the cause alone.
class Content : public std::enable_shared_from_this<Content> {
 public:
  static constexpr std::size_t kHead = std::size_t{16} << 10;
  // What keep() holds in memory, and then in a temporary file.
  static constexpr std::size_t kMemoryLimit = std::size_t{16} << 20;
  static constexpr u64 kKeepLimit = u64{4} << 30;
  static constexpr std::size_t kLoadLimit = std::size_t{1} << 30;

  explicit Content(std::unique_ptr<File> file);
  // `first` are bytes that were already read from the source.
  explicit Content(std::unique_ptr<Reader> source, std::string first = {})
      : held_(std::move(first)), source_(std::move(source)) {}
  explicit Content(Range range) : range_(std::move(range)) {}
  // The bytes outlive it.
  explicit Content(Bytes bytes) : borrowed_(bytes) {}

  // The first bytes that have been read, but at most `limit`.
  [[nodiscard]] Bytes head(std::size_t limit = kHead) const noexcept {
    return held().first(std::min(held().size(), limit));
  }
  // Waits for more of the head. Returns false if there is no more. An error of the source is put
  // off until the bytes before it have been read.
  bool extend(std::size_t limit = kHead);
  // Whether extend() would not have to wait longer than `timeout`.
  [[nodiscard]] bool wait(std::chrono::milliseconds timeout) {
    return !source_ || source_->wait(timeout);
  }
  // Whether no more bytes can come: the source has ended or failed, and the head has all of them.
  [[nodiscard]] bool ended() const noexcept {
    return !source_ && (!range_ || held().size() >= range_->size);
  }
  [[nodiscard]] bool has_source() const noexcept { return source_ != nullptr; }

  [[nodiscard]] bool lasting() const noexcept { return !source_ && failure_.empty(); }
  [[nodiscard]] bool failed() const noexcept { return !failure_.empty(); }
  // Makes it lasting. If it could not all be kept, the result is the cause, and otherwise empty.
  [[nodiscard]] std::string keep();
  // Reads on until it is lasting, or has at least `limit` bytes. A reader still gives all of it.
  void take_up_to(u64 limit);

  // It starts after `skipped` bytes, which have to be at hand unless the content is lasting.
  [[nodiscard]] std::unique_ptr<Reader> reader(u64 skipped = 0);
  [[nodiscard]] const std::optional<Range>& range() const noexcept { return range_; }

  // The rest are for lasting content.
  [[nodiscard]] u64 size() const noexcept { return range_ ? range_->size : held().size(); }
  // Fills `into` unless the content ends first.
  [[nodiscard]] std::size_t read_at(u64 offset, std::span<u8> into) const;
  // The first `limit` bytes. The result may lie in `buffer`.
  [[nodiscard]] Bytes load(std::size_t limit, std::vector<u8>& buffer) const;
  // The same for all of it. It throws if that is more than kLoadLimit.
  [[nodiscard]] Bytes load_whole(std::vector<u8>& buffer) const;

 private:
  class Replay;

  [[nodiscard]] Bytes held() const noexcept { return held_.empty() ? borrowed_ : bytes_of(held_); }
  bool take(std::size_t most);
  void spill(u64 limit);

  std::string held_;  // the first bytes, or all
  Bytes borrowed_;
  std::optional<Range> range_;      // from the start, so it has the held bytes too
  std::unique_ptr<Reader> source_;  // what follows the held bytes and the range
  std::string failure_;             // of the source
};

}  // namespace statelane::inputs
