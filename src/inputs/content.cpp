#include "inputs/content.h"

#include <algorithm>
#include <array>
#include <utility>

#include "inputs/memory.h"
#include "statelane/error.h"

namespace statelane::inputs {

// Gives the bytes that are held, and then the rest.
class Content::Replay final : public Reader {
 public:
  Replay(std::shared_ptr<const Content> content, std::unique_ptr<Reader> source, u64 offset)
      : content_(std::move(content)), source_(std::move(source)), offset_(offset) {}

  std::size_t read(std::span<u8> into) override {
    const std::size_t count = next(into);
    offset_ += count;
    return count;
  }

  bool wait(std::chrono::milliseconds timeout) override {
    return offset_ < content_->size() || !source_ || source_->wait(timeout);
  }

 private:
  std::size_t next(std::span<u8> into) {
    if (const Bytes held = content_->held(); offset_ < held.size()) {
      const std::size_t count = std::min<u64>(into.size(), held.size() - offset_);
      std::copy_n(held.data() + offset_, count, into.data());
      return count;
    }
    if (content_->range_ && offset_ < content_->range_->size)
      return content_->read_at(offset_, into);
    if (source_) return source_->read(into);
    if (!content_->failure_.empty()) throw Error(content_->failure_);
    return 0;
  }

  std::shared_ptr<const Content> content_;
  std::unique_ptr<Reader> source_;
  u64 offset_;
};

Content::Content(std::unique_ptr<File> file) {
  // The files of /proc and /sys claim no size, or one page, whatever they hold.
  if (const u64 start = file->position(); file->regular() && file->size() > start + kHead) {
    held_.resize(kHead);
    if (file->read_at(start, {reinterpret_cast<u8*>(held_.data()), kHead}) == kHead) {
      const u64 size = file->size() - start;
      range_ = Range{std::move(file), start, size};
      return;
    }
    held_.clear();
  }
  source_ = std::move(file);
}

bool Content::take(std::size_t most) {
  std::array<u8, 1 << 16> block;
  std::size_t count = 0;
  try {
    count = source_->read({block.data(), std::min(most, block.size())});
  } catch (const Error& error) {
    failure_ = error.what();
  }
  if (count == 0) source_.reset();
  held_ += text_of({block.data(), count});
  return count != 0;
}

bool Content::extend(std::size_t limit) {
  const std::size_t before = held().size();
  if (before >= limit || ended()) return false;
  if (!range_) return take(limit - before);
  held_.resize(std::min<u64>(limit, range_->size));
  std::size_t count = 0;
  try {
    count = read_at(before, {reinterpret_cast<u8*>(held_.data()) + before, held_.size() - before});
  } catch (const Error& error) {
    failure_ = error.what();
    range_.reset();
  }
  held_.resize(before + count);
  return count != 0;
}

void Content::take_up_to(u64 limit) {
  while (source_ && held_.size() < std::min<u64>(limit, kMemoryLimit)) take(kMemoryLimit);
  if (source_ && limit > kMemoryLimit) spill(limit);
}

std::string Content::keep() {
  take_up_to(kKeepLimit + 1);
  if (source_) failure_ = "it has to be read more than once, and only 4 GiB are kept for that";
  source_.reset();
  return std::exchange(failure_, {});
}

void Content::spill(u64 limit) {
  try {
    const std::shared_ptr<File> file = File::temporary();
    file->append(held());
    range_ = Range{file, 0, held_.size()};
    held_.resize(kHead);
    held_.shrink_to_fit();
    std::array<u8, 1 << 16> block;
    while (const std::size_t count = source_->read(block)) {
      file->append({block.data(), count});
      range_->size += count;
      if (range_->size >= limit) return;
    }
  } catch (const Error& error) {
    failure_ = error.what();
  }
  source_.reset();
}

std::unique_ptr<Reader> Content::reader(u64 skipped) {
  // Threads share lasting content, so nothing may be written to it.
  return std::make_unique<Replay>(shared_from_this(), source_ ? std::move(source_) : nullptr,
                                  skipped);
}

std::size_t Content::read_at(u64 offset, std::span<u8> into) const {
  into = into.first(std::min<u64>(into.size(), less_or_zero(size(), offset)));
  if (into.empty()) return 0;
  if (!range_) return BytesReader(held().subspan(offset)).read(into);
  const std::size_t count = range_->read(offset, into);
  if (count == 0) throw Error(kShrank);
  return count;
}

Bytes Content::load_whole(std::vector<u8>& buffer) const {
  if (size() > kLoadLimit) throw Error("it is not opened, since it is over the limit of 1 GiB");
  return load(kLoadLimit, buffer);
}

Bytes Content::load(std::size_t limit, std::vector<u8>& buffer) const {
  const std::size_t wanted = std::min<u64>(size(), limit);
  if (!range_) return held().first(wanted);
  if (buffer.size() < wanted) {
    buffer = std::vector<u8>();
    buffer.resize(wanted);
  }
  if (range_->read(0, {buffer.data(), wanted}) < wanted) throw Error(kShrank);
  return {buffer.data(), wanted};
}

}  // namespace statelane::inputs
