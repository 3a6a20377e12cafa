#include "inputs/archive/compression.h"

#include <lz4.h>

#include <algorithm>
#include <utility>

#include "inputs/archive/decompressor.h"
#include "inputs/archive/leftovers.h"
#include "inputs/memory.h"
#include "inputs/shared_library.h"
#include "statelane/error.h"

namespace statelane::inputs::archive {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kGzipMagic = "\x1F\x8B\x08", kBzip2Magic = "BZh",
                           kXzMagic = "\3757zXZ\0"sv, kLzmaMagic = "\x5D\0\0"sv,
                           kZstdMagic = "\x28\xB5\x2F\xFD", kLz4Magic = "\x04\x22\x4D\x18",
                           kLegacyLz4Magic = "\x02\x21\x4C\x18";
constexpr std::size_t kSkippableHeader = 8;

std::string_view after_skippable_frames(Bytes head) noexcept {
  while (head.size() >= kSkippableHeader && starts_with_skippable_frame(head)) {
    head = head.subspan(std::min<u64>(head.size(), u64{kSkippableHeader} + load<u32>(&head[4])));
  }
  return text_of(head);
}

// Copies the name, the comment and the extra field of the gzip header that comes next.
void copy_gzip_fields(BufferedReader& input, Metadata& metadata) {
  constexpr std::size_t kFixedSize = 10, kLongestHeader = std::size_t{1} << 20;
  constexpr u8 kHasExtra = 4, kHasName = 8, kHasComment = 16;
  if (input.peek(kFixedSize + 2).size() < kFixedSize + 2) return;
  const u8 flags = input.peek(4)[3];
  std::size_t at = kFixedSize;
  if ((flags & kHasExtra) != 0) {
    const std::size_t size = load<u16>(input.peek(at + 2).data() + at);
    const std::string_view extra = input.peek(at + 2 + size).substr(at + 2);
    // bgzip puts the size of each block here.
    if (size != 6 || !extra.starts_with("BC")) metadata.append_line(extra);
    at += 2 + extra.size();
  }
  for (const u8 flag : {kHasName, kHasComment}) {
    if ((flags & flag) == 0) continue;
    std::size_t end = at;
    while (input.peek(end + 1).size() > end && input.peek(end + 1)[end] != '\0') {
      if (++end > kLongestHeader) throw Error("the gzip header is over the limit of 1 MiB");
    }
    metadata.append_line(input.peek(end).substr(at));
    at = std::min(end + 1, input.peek(end + 1).size());
  }
}

struct Lz4Blocks : SharedLibrary {
  Lz4Blocks() : SharedLibrary(STATELANE_SONAME_LZ4) {}
  STATELANE_FUNCTION(LZ4_decompress_safe);
};

// The format of `lz4 -l`, which Linux boots from: blocks that each follow their size. It has no end
// mark, so it ends at a number that cannot be a size.
class LegacyLz4Reader final : public Reader {
 public:
  explicit LegacyLz4Reader(BufferedReader& input) : input_(input) { input_.skip(4); }

  std::size_t read(std::span<u8> into) override {
    std::size_t count = 0;
    while ((count = ready_.read(into)) == 0 && take_block()) {
    }
    return count;
  }
  bool wait(std::chrono::milliseconds /*timeout*/) override { return true; }

 private:
  static constexpr int kBlockSize = 8 << 20;

  bool take_block() {
    const u32 size = input_.peek(4).size() < 4 ? 0 : load<u32>(input_.peek(4).data());
    // A kernel's build appends the size of the content, which is why four last bytes are no block.
    if (size == 0 || size > LZ4_COMPRESSBOUND(kBlockSize) || input_.peek(5).size() < 5)
      return false;
    const std::string_view block = input_.peek(4 + size).substr(4);
    if (block.size() < size) throw Error("the lz4 data is truncated");
    // One byte of a block gives at most 255.
    output_.resize(std::min<u64>(kBlockSize, u64{size} * 255));
    const int count = loaded<Lz4Blocks>().LZ4_decompress_safe(
        block.data(), output_.data(), static_cast<int>(size), static_cast<int>(output_.size()));
    if (count < 0) throw Error("the lz4 data is damaged");
    input_.skip(4 + size);
    ready_ = BytesReader(bytes_of(output_).first(count));
    return true;
  }

  BufferedReader& input_;
  std::string output_;
  BytesReader ready_;
};

struct Compression {
  std::string_view name;
  std::string_view magic;
  std::unique_ptr<Codec> (*make_codec)();
};

class CompressedFile final : public Container, private Reader {
 public:
  CompressedFile(std::unique_ptr<Reader> source, const Compression& format)
      : input_(std::move(source)),
        format_(format),
        metadata_(std::string(format.name) + " metadata") {}

  std::optional<Member> next() override {
    if (!std::exchange(gave_content_, true)) {
      return Member{.reader = std::make_unique<LimitedReader>(static_cast<Reader&>(*this)),
                    .is_file = true};
    }
    if (std::optional<Member> member = metadata_.take()) return member;
    // If no rule wanted all of the content, then where it ends is not known.
    const State state = std::exchange(state_, State::reading);
    if (state == State::reading) return std::nullopt;
    return rest_as_member(input_, std::string(format_.name), state == State::damaged);
  }

 private:
  enum class State { reading, ended, damaged };

  std::size_t read(std::span<u8> into) override {
    try {
      while (state_ == State::reading) {
        if (const std::size_t count = stream_ ? stream_->read(into) : 0) return count;
        if (!start_stream()) state_ = State::ended;
      }
    } catch (const Error&) {
      state_ = State::damaged;
      throw;
    }
    return 0;
  }

  bool wait(std::chrono::milliseconds timeout) override {
    return state_ != State::reading || (stream_ ? stream_->wait(timeout) : input_.wait(timeout));
  }

  void copy_skippable_frames() {
    while (starts_with_skippable_frame(bytes_of(input_.peek(4))) &&
           input_.peek(kSkippableHeader).size() == kSkippableHeader) {
      const u32 size = load<u32>(input_.peek(kSkippableHeader).data() + 4);
      input_.skip(kSkippableHeader);
      if (!move_to_metadata(input_, size, metadata_)) {
        throw Error("the " + std::string(format_.name) + " data is truncated");
      }
    }
  }

  // It returns false if no further stream follows.
  bool start_stream() {
    const bool is_first = !stream_;
    if (!is_first) skip_zeros(input_);
    if (format_.magic == kZstdMagic || format_.magic == kLz4Magic) copy_skippable_frames();
    const std::string_view start = input_.peek(format_.magic.size());
    if (start.empty() && !input_.failure().empty()) throw Error(input_.failure());
    if (format_.magic == kLz4Magic && start == kLegacyLz4Magic) {
      stream_ = std::make_unique<LegacyLz4Reader>(input_);
      return true;
    }
    // A file that was cut within the magic number of a stream is truncated, and has not ended.
    if (!is_first && (start.empty() || !format_.magic.starts_with(start))) return false;
    if (start == kGzipMagic) copy_gzip_fields(input_, metadata_);
    stream_ = std::make_unique<Decompressor>(input_, format_.make_codec(), format_.name);
    return true;
  }

  BufferedReader input_;
  Compression format_;
  Metadata metadata_;
  std::unique_ptr<Reader> stream_;
  State state_ = State::reading;
  bool gave_content_ = false;
};

// A package is a lead of 96 bytes, a header of signatures, a header that describes it, and then the
// payload: a cpio archive, which is usually compressed.
class RpmPackage final : public Container {
 public:
  explicit RpmPackage(std::unique_ptr<Reader> source) : input_(std::move(source)) {}

  std::optional<Member> next() override {
    const int step = step_++;
    if (step == 0) {
      is_damaged_ = !read_headers();
      if (std::optional<Member> member = metadata_.take()) return member;
    }
    if (step != 1) return std::nullopt;
    const Bytes head = bytes_of(input_.peek(16));
    const bool is_known = is_gzip(head) || is_bzip2(head) || is_xz(head) || is_lzma(head) ||
                          is_zstd(head) || text_of(head).starts_with("07070");
    Member payload{.reader = std::make_unique<LimitedReader>(input_), .is_file = true};
    if (is_damaged_ || !is_known) {
      payload.troubles.emplace_back(head.empty()  ? "the rpm package is truncated"
                                    : is_damaged_ ? "the rpm package is damaged"
                                                  : "the rpm payload is in an unknown format");
    }
    return payload;
  }

 private:
  bool read_headers() {
    constexpr std::size_t kLeadSize = 96, kAlignment = 8;
    return move_to_metadata(input_, kLeadSize, metadata_) && read_header() &&
           move_to_metadata(input_, -input_.offset() % kAlignment, metadata_) && read_header();
  }

  // It has 16 bytes, then 16 for each of its entries, and then their data.
  bool read_header() {
    constexpr std::size_t kUnit = 16;
    const std::string_view start = input_.peek(kUnit);
    if (start.size() < kUnit || !start.starts_with("\x8E\xAD\xE8")) return false;
    const u64 entries = __builtin_bswap32(load<u32>(&start[8]));
    const u64 data_size = __builtin_bswap32(load<u32>(&start[12]));
    return move_to_metadata(input_, kUnit + kUnit * entries + data_size, metadata_);
  }

  BufferedReader input_;
  Metadata metadata_{"rpm metadata"};
  int step_ = 0;
  bool is_damaged_ = false;
};

std::unique_ptr<Container> open_compressed(std::unique_ptr<Reader> reader,
                                           const Compression& format) {
  return std::make_unique<CompressedFile>(std::move(reader), format);
}

}  // namespace

bool is_gzip(Bytes head) { return text_of(head).starts_with(kGzipMagic); }

// Its magic number is letters, so that of the first block, or of the end, is checked too.
bool is_bzip2(Bytes head) {
  const std::string_view text = text_of(head);
  return text.size() > 4 && text.starts_with(kBzip2Magic) && text[3] >= '1' && text[3] <= '9' &&
         (text.substr(4).starts_with("1AY&SY") || text.substr(4).starts_with("\x17rE8P\x90"));
}

bool is_xz(Bytes head) { return text_of(head).starts_with(kXzMagic); }

// The format has no magic number. These are the usual settings, and a size that is left unknown.
bool is_lzma(Bytes head) {
  const std::string_view text = text_of(head);
  return text.size() >= 13 && text.starts_with(kLzmaMagic) && load<u64>(&text[5]) == ~u64{0};
}

bool is_zstd(Bytes head) { return after_skippable_frames(head).starts_with(kZstdMagic); }

bool is_lz4(Bytes head) {
  return after_skippable_frames(head).starts_with(kLz4Magic) ||
         text_of(head).starts_with(kLegacyLz4Magic);
}

bool is_rpm(Bytes head) { return text_of(head).starts_with("\xED\xAB\xEE\xDB"); }

bool starts_with_skippable_frame(Bytes head) noexcept {
  return head.size() >= 4 && (load<u32>(head.data()) & ~15U) == 0x184D2A50;
}

std::unique_ptr<Container> open_gzip(std::unique_ptr<Reader> reader) {
  return open_compressed(std::move(reader), {"gzip", kGzipMagic, gzip_codec});
}

std::unique_ptr<Container> open_bzip2(std::unique_ptr<Reader> reader) {
  return open_compressed(std::move(reader), {"bzip2", kBzip2Magic, bzip2_codec});
}

std::unique_ptr<Container> open_xz(std::unique_ptr<Reader> reader) {
  return open_compressed(std::move(reader), {"xz", kXzMagic, xz_codec});
}

std::unique_ptr<Container> open_lzma(std::unique_ptr<Reader> reader) {
  return open_compressed(std::move(reader), {"lzma", kLzmaMagic, [] { return lzma_codec(); }});
}

std::unique_ptr<Container> open_zstd(std::unique_ptr<Reader> reader) {
  return open_compressed(std::move(reader), {"zstd", kZstdMagic, zstd_codec});
}

std::unique_ptr<Container> open_lz4(std::unique_ptr<Reader> reader) {
  return open_compressed(std::move(reader), {"lz4", kLz4Magic, lz4_codec});
}

std::unique_ptr<Container> open_rpm(std::unique_ptr<Reader> reader) {
  return std::make_unique<RpmPackage>(std::move(reader));
}

}  // namespace statelane::inputs::archive
