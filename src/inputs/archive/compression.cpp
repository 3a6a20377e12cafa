// bzip2 and zstd go through libarchive. For gzip and xz, it drops the last 64 KiB before a cut,
// which is all of a small file, and it does not check gzip's CRC; so those two use the libraries
// that it is built on.
#include "inputs/archive/compression.h"

#include <lzma.h>

#include <algorithm>
#include <new>

#include "inputs/archive/handle.h"
#include "inputs/zlib_library.h"
#include "statelane/error.h"

namespace statelane::inputs::archive {
namespace {

struct Lzma : SharedLibrary {
  Lzma() : SharedLibrary(STATELANE_SONAME_LZMA) {}
  STATELANE_FUNCTION(lzma_stream_decoder);
  STATELANE_FUNCTION(lzma_end);
  STATELANE_FUNCTION(lzma_code);
};

using namespace std::string_view_literals;

class Single final : public Container {
 public:
  explicit Single(std::unique_ptr<Reader> reader) : reader_(std::move(reader)) {}

  std::optional<Member> next() override {
    if (!reader_) return std::nullopt;
    return Member{.reader = std::move(reader_), .is_file = true};
  }

 private:
  std::unique_ptr<Reader> reader_;
};

// Feeds a decoder that takes and gives any number of bytes at a time.
class Decompressor : public Reader {
 public:
  Decompressor(std::unique_ptr<Reader> source, std::string name)
      : source_(std::move(source)), name_(std::move(name)) {}
  Decompressor(const Decompressor&) = delete;
  Decompressor& operator=(const Decompressor&) = delete;

  std::size_t read(std::span<u8> into) final {
    into = into.first(std::min(into.size(), kMostAtOnce));
    std::span<u8> room = into;
    while (room.size() == into.size() && failure_.empty() && !finished_) {
      if (input_.empty() && !filled_) {
        input_ = {block_.data(), source_->read(block_)};
        finished_ = input_.empty();
      }
      if (finished_ && !complete()) fail("is truncated");
      if (!finished_) decode(input_, room);
      filled_ = room.empty();
    }
    if (room.size() == into.size() && !failure_.empty()) throw Error(failure_);
    return into.size() - room.size();
  }

  bool wait(std::chrono::milliseconds patience) final {
    return !input_.empty() || filled_ || finished_ || !failure_.empty() || source_->wait(patience);
  }

 protected:
  // Moves both past what it used.
  virtual void decode(Bytes& input, std::span<u8>& room) = 0;
  // Whether the data may end here.
  virtual bool complete() = 0;

  void fail(const std::string& how) { failure_ = "the " + name_ + " data " + how; }

 private:
  static constexpr std::size_t kMostAtOnce = std::size_t{1} << 30;  // zlib counts in 32 bits

  std::unique_ptr<Reader> source_;
  std::string name_;
  std::vector<u8> block_ = std::vector<u8>(Handle::kBlock);
  Bytes input_;
  bool filled_ = false;  // the decoder may hold more output
  bool finished_ = false;
  std::string failure_;
};

class Gzip final : public Decompressor {
 public:
  explicit Gzip(std::unique_ptr<Reader> source) : Decompressor(std::move(source), "gzip") {
    constexpr int kGzipWrapper = 16;
    if (zlib_.inflateInit2(&stream_, kGzipWrapper + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  }
  ~Gzip() override { zlib_.inflateEnd(&stream_); }

 private:
  void decode(Bytes& input, std::span<u8>& room) override {
    if (between_) {
      // Tapes and some archivers pad with zeros.
      while (!input.empty() && input.front() == 0) input = input.subspan(1);
      if (input.empty()) return;
      if (input.front() != 0x1F) return fail("is followed by other bytes, which are not scanned");
      zlib_.inflateReset(&stream_);
    }
    stream_.next_in = input.data();
    stream_.avail_in = static_cast<uInt>(input.size());
    stream_.next_out = room.data();
    stream_.avail_out = static_cast<uInt>(room.size());
    const int result = zlib_.inflate(&stream_, Z_NO_FLUSH);
    input = input.last(stream_.avail_in);
    room = room.last(stream_.avail_out);
    between_ = result == Z_STREAM_END;
    if (result != Z_OK && result != Z_STREAM_END && result != Z_BUF_ERROR) {
      fail(std::string("is damaged: ") +
           (stream_.msg != nullptr ? stream_.msg : zlib_.zError(result)));
    }
  }

  bool complete() override { return between_; }

  const Zlib& zlib_ = loaded<Zlib>();
  z_stream stream_{};
  bool between_ = false;  // a stream has ended
};

class Xz final : public Decompressor {
 public:
  explicit Xz(std::unique_ptr<Reader> source) : Decompressor(std::move(source), "xz") {
    if (lzma_.lzma_stream_decoder(&stream_, kMemory, LZMA_CONCATENATED) != LZMA_OK) {
      throw std::bad_alloc();
    }
  }
  ~Xz() override { lzma_.lzma_end(&stream_); }

 private:
  static constexpr u64 kMemory = u64{1} << 30;  // `xz -9` needs 65 MiB

  void decode(Bytes& input, std::span<u8>& room) override {
    stream_.next_in = input.data();
    stream_.avail_in = input.size();
    stream_.next_out = room.data();
    stream_.avail_out = room.size();
    const lzma_ret result = lzma_.lzma_code(&stream_, LZMA_RUN);
    input = input.last(stream_.avail_in);
    room = room.last(stream_.avail_out);
    if (result == LZMA_MEMLIMIT_ERROR || result == LZMA_MEM_ERROR) {
      fail("needs too much memory; the limit is 1 GiB");
    } else if (result != LZMA_OK && result != LZMA_BUF_ERROR) {
      fail("is damaged");
    }
  }

  bool complete() override {
    u8 spare = 0;
    stream_.avail_in = 0;
    stream_.next_out = &spare;
    stream_.avail_out = 1;
    return lzma_.lzma_code(&stream_, LZMA_FINISH) == LZMA_STREAM_END;
  }

  const Lzma& lzma_ = loaded<Lzma>();
  lzma_stream stream_ = LZMA_STREAM_INIT;
};

// The one entry that libarchive makes of a compressed file.
class Filtered final : public Reader {
 public:
  Filtered(std::unique_ptr<Reader> source, Handle::Format format)
      : handle_(std::move(source), format), has_entry_(handle_.next_entry().has_value()) {}

  std::size_t read(std::span<u8> into) override { return has_entry_ ? handle_.read(into) : 0; }
  bool wait(std::chrono::milliseconds /*patience*/) override { return true; }

 private:
  Handle handle_;
  bool has_entry_;
};

}  // namespace

bool is_gzip(Bytes head) { return text_of(head).starts_with("\x1F\x8B\x08"); }

// Its first bytes are letters, so those of the first block, or of the end, are checked too.
bool is_bzip2(Bytes head) {
  const std::string_view text = text_of(head);
  return text.size() > 4 && text.starts_with("BZh") && text[3] >= '1' && text[3] <= '9' &&
         (text.substr(4).starts_with("1AY&SY") || text.substr(4).starts_with("\x17rE8P\x90"));
}

bool is_xz(Bytes head) { return text_of(head).starts_with("\3757zXZ\0"sv); }

// pzstd begins with a frame to be skipped.
bool is_zstd(Bytes head) {
  constexpr u32 kFrame = 0xFD2FB528;
  constexpr u32 kSkippable = 0x184D2A50;
  u64 at = 0;
  while (at + 8 <= head.size() && (load<u32>(&head[at]) & ~15U) == kSkippable) {
    at += u64{8} + load<u32>(&head[at + 4]);
  }
  return at + 4 <= head.size() && load<u32>(&head[at]) == kFrame;
}

std::unique_ptr<Container> open_gzip(std::unique_ptr<Reader> reader) {
  return std::make_unique<Single>(std::make_unique<Gzip>(std::move(reader)));
}

std::unique_ptr<Container> open_bzip2(std::unique_ptr<Reader> reader) {
  return std::make_unique<Single>(
      std::make_unique<Filtered>(std::move(reader), Handle::Format::bzip2));
}

std::unique_ptr<Container> open_xz(std::unique_ptr<Reader> reader) {
  return std::make_unique<Single>(std::make_unique<Xz>(std::move(reader)));
}

std::unique_ptr<Container> open_zstd(std::unique_ptr<Reader> reader) {
  return std::make_unique<Single>(
      std::make_unique<Filtered>(std::move(reader), Handle::Format::zstd));
}

}  // namespace statelane::inputs::archive
