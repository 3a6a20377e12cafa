// A zip is a row of members, each a local header and data, and then a directory that lists them
// again, and an end record. The offsets of the fields are those of PKWARE's APPNOTE.TXT.
#include "inputs/archive/zip.h"

#include <algorithm>
#include <array>
#include <unordered_set>
#include <utility>

#include "inputs/archive/decompressor.h"
#include "inputs/archive/handle.h"
#include "inputs/archive/leftovers.h"
#include "inputs/zlib_library.h"
#include "statelane/error.h"
#include "support/ascii.h"

namespace statelane::inputs::archive {
namespace {

constexpr std::string_view kLocalMark = "PK\3\4", kDirectoryMark = "PK\1\2", kEndMark = "PK\5\6",
                           kDescriptorMark = "PK\7\10", kZip64LocatorMark = "PK\6\7";
constexpr std::size_t kLocalSize = 30, kDirectorySize = 46, kEndSize = 22, kZip64LocatorSize = 20;
constexpr u16 kStored = 0, kDeflate = 8, kBzip2 = 12, kLzma = 14, kZstd = 93, kXz = 95, kPpmd = 98;
constexpr const char* kZipTruncated = "the zip archive is truncated";

u16 field16(std::string_view record, std::size_t at) noexcept { return load<u16>(&record[at]); }
u32 field32(std::string_view record, std::size_t at) noexcept { return load<u32>(&record[at]); }

u32 crc_of(std::string_view bytes, u32 before = 0) {
  if (bytes.empty()) return before;
  return loaded<Zlib>().crc32_z(before, bytes_of(bytes).data(), bytes.size());
}

// Removes the first of some extra fields, and returns it with its id and size.
std::string_view take_extra_field(std::string_view& extras) noexcept {
  const std::string_view field = extras.substr(0, extras.size() < 4 ? 4 : 4 + field16(extras, 2));
  extras.remove_prefix(field.size());
  return field;
}

struct LocalHeader {
  // `record` is the whole header, with its name and extra fields.
  explicit LocalHeader(std::string_view record)
      : name(record.substr(kLocalSize, field16(record, 26))),
        flags(field16(record, 6)),
        method(field16(record, 8)),
        crc(field32(record, 14)),
        stored_size(field32(record, 18)),
        size(field32(record, 22)) {
    for (std::string_view extras = record.substr(kLocalSize + name.size()); !extras.empty();) {
      read_extra_field(take_extra_field(extras));
    }
    if (has_descriptor() && stored_size == 0) stored_size = LimitedReader::kNoLimit;
    name.resize(std::min(name.size(), name.find('\0')));
    const bool is_from_dos = record[5] == 0;
    if (is_from_dos && !contains(name, "/")) std::ranges::replace(name, '\\', '/');
    if (name.empty()) name = "?";
  }

  void read_extra_field(std::string_view field) {
    constexpr u16 kZip64Sizes = 1, kUnicodeName = 0x7075;
    constexpr u32 kInZip64 = 0xFFFFFFFF;
    if (field.size() < 10) return;
    if (field16(field, 0) == kUnicodeName && field32(field, 5) == crc_of(name))
      name = field.substr(9);
    if (field16(field, 0) != kZip64Sizes) return;
    field.remove_prefix(4);
    for (u64* number : {&size, &stored_size}) {
      if (*number != kInZip64 || field.size() < 8) continue;
      *number = load<u64>(field.data());
      field.remove_prefix(8);
    }
  }

  [[nodiscard]] bool is_encrypted() const noexcept { return (flags & 1) != 0; }
  // A program that writes to a pipe puts the checksum and the sizes after the data.
  [[nodiscard]] bool has_descriptor() const noexcept { return (flags & 8) != 0; }
  [[nodiscard]] bool has_size() const noexcept { return stored_size != LimitedReader::kNoLimit; }

  std::string name;
  u16 flags;
  u16 method;
  u32 crc;
  u64 stored_size;
  u64 size;
};

// The bytes of a member as they are stored. If their number is not known, they end at the first
// descriptor that states the right one.
class StoredReader final : public Reader {
 public:
  StoredReader(BufferedReader& input, u64 size) noexcept : input_(input), size_(size) {}

  std::size_t read(std::span<u8> into) override {
    const std::size_t count = size_ == LimitedReader::kNoLimit
                                  ? before_descriptor(into.size())
                                  : std::min<u64>(into.size(), size_ - done_);
    if (count == 0) return 0;
    const std::size_t taken = input_.read(into.first(count));
    if (taken == 0) throw Error(kZipTruncated);
    done_ += taken;
    return taken;
  }
  bool wait(std::chrono::milliseconds /*timeout*/) override { return true; }

 private:
  std::size_t before_descriptor(std::size_t most) {
    constexpr std::size_t kNeeded = 12;  // its mark, the checksum and the stored size
    const std::string_view bytes = input_.available(kNeeded);
    if (bytes.size() < kNeeded) return most;
    const std::size_t end = std::min(most, bytes.size() - kNeeded + 1);
    const std::string_view searched = bytes.substr(0, end + kDescriptorMark.size() - 1);
    for (std::size_t at = 0; (at = searched.find(kDescriptorMark, at)) != kNowhere; ++at) {
      if (field32(bytes, at + 8) == static_cast<u32>(done_ + at)) return at;
    }
    return end;
  }

  BufferedReader& input_;
  u64 size_;
  u64 done_ = 0;
};

// Only libarchive has a decoder for PPMd, so it gets the member as a zip of its own.
class PpmdReader final : public Reader, private Handle::Source {
 public:
  PpmdReader(BufferedReader& input, std::string header, u64 size)
      : data_(input, size), block_(std::move(header)), handle_(*this, Handle::Format::zip) {
    block_[6] &= ~8;  // it gets no descriptor
  }

  std::size_t read(std::span<u8> into) override {
    if (!gave_header_ && !handle_.next_entry()) throw Error(kZipTruncated);
    return handle_.read(into);
  }
  bool wait(std::chrono::milliseconds /*timeout*/) override { return true; }

 private:
  Bytes next_block() override {
    if (std::exchange(gave_header_, true)) {
      block_.resize(std::size_t{64} << 10);
      block_.resize(data_.read({reinterpret_cast<u8*>(block_.data()), block_.size()}));
    }
    return bytes_of(block_);
  }

  StoredReader data_;
  std::string block_;
  bool gave_header_ = false;
  Handle handle_;
};

class ZipArchive final : public Container, private Reader {
 public:
  explicit ZipArchive(std::unique_ptr<Reader> source) : input_(std::move(source)) {}

  std::optional<Member> next() override {
    finish_member();
    while (!ended_) {
      if (metadata_.is_large()) return metadata_.take();
      std::optional<Member> member = read_record();
      if (member) return member;
    }
    if (std::optional<Member> member = metadata_.take()) return member;
    if (std::exchange(gave_rest_, true)) return std::nullopt;
    return rest_as_member(input_, "zip", !is_whole_);
  }

 private:
  // Returns a member if the record is one, or if it shows a trouble.
  std::optional<Member> read_record() {
    const std::string_view mark = input_.peek(4);
    if (input_.offset() == 0 && !mark.starts_with("PK"))
      throw Error("the zip archive has no header");
    if (mark == kLocalMark) {
      const std::string_view record = peek_record(kLocalSize, {26, 28});
      return record.empty() ? end_truncated() : read_member(record);
    }
    if (mark == kDirectoryMark) {
      const std::string_view record = peek_record(kDirectorySize, {28, 30, 32});
      if (record.empty()) return end_truncated();
      const std::size_t comment_at = record.size() - field16(record, 32);
      copy_header(record.substr(0, comment_at), kDirectorySize, field16(record, 28));
      metadata_.append_line(record.substr(comment_at));
      input_.skip(record.size());
      ++listed_;
      return std::nullopt;
    }
    if (mark == kEndMark) return read_end();
    if (mark.size() < 4) return end_truncated();
    copy_up_to_next_mark();
    return std::nullopt;
  }

  // A record is a fixed part, and fields whose sizes stand at the given offsets. There are no bytes
  // if the input ends within it.
  std::string_view peek_record(std::size_t fixed, std::initializer_list<std::size_t> sizes_at) {
    if (input_.peek(fixed).size() < fixed) return {};
    std::size_t size = fixed;
    for (const std::size_t at : sizes_at) size += field16(input_.peek(fixed), at);
    return input_.peek(size).size() < size ? std::string_view() : input_.peek(size);
  }

  // This passes over descriptors, the records of Zip64, signatures, and damage.
  void copy_up_to_next_mark() {
    const std::string_view bytes = input_.available();
    std::size_t at = bytes.find('P', 1);
    for (; at != kNowhere && at + 4 <= bytes.size(); at = bytes.find('P', at + 1)) {
      const std::string_view mark = bytes.substr(at, 4);
      if (mark == kLocalMark || mark == kDirectoryMark || mark == kEndMark) break;
    }
    move_to_metadata(input_, std::min(at, bytes.size()), metadata_);
  }

  // The directory repeats each member's name and extra fields, and those should match only once.
  void copy_header(std::string_view record, std::size_t fixed, std::size_t name_size) {
    const std::string_view name = record.substr(fixed, name_size);
    const auto is_new = [&](std::string_view field) {
      const std::hash<std::string_view> hash;
      return seen_.insert(hash(name) * kGoldenRatio + hash(field)).second || fixed == kLocalSize;
    };
    metadata_.append(record.substr(0, fixed));
    if (is_new({})) metadata_.append_line(name);
    for (std::string_view extras = record.substr(fixed + name_size); !extras.empty();) {
      if (const std::string_view field = take_extra_field(extras); is_new(field))
        metadata_.append(field);
    }
  }

  std::optional<Member> read_end() {
    if (input_.peek(kEndSize).size() < kEndSize) return end_truncated();
    const u16 disk = field16(input_.peek(kEndSize), 4);
    move_to_metadata(input_, kEndSize + field16(input_.peek(kEndSize), 20), metadata_);
    metadata_.append("\n");
    const bool lacks_members = std::exchange(listed_, 0) > std::exchange(found_, 0);
    seen_.clear();
    // Another zip may have been joined to this one.
    is_whole_ = ended_ = !is_zip(bytes_of(input_.peek(8)));
    if (ended_ && !input_.failure().empty()) return Member{.troubles = {input_.failure()}};
    if (!lacks_members) return std::nullopt;
    return Member{.troubles = {disk != 0
                                   ? "the zip archive is split, and this is only its last segment"
                                   : "the zip archive is damaged: it lists members that it lacks"}};
  }

  // The member's reader has already said so if the input ended within its data.
  std::optional<Member> end_truncated() {
    ended_ = true;
    if (failed_at_end_) return std::nullopt;
    return Member{.troubles = {input_.failure().empty() ? kZipTruncated : input_.failure()}};
  }

  Member read_member(std::string_view record) {
    const LocalHeader& header = header_.emplace(record);
    copy_header(record, kLocalSize, field16(record, 26));
    std::string copy(header.method == kPpmd ? record : "");
    input_.skip(record.size());
    data_start_ = input_.offset();
    crc_ = 0;
    ++found_;
    Member member{.location = {.part = header.name}, .is_file = true};
    if (header.name.ends_with('/') && header.stored_size == 0) return member;
    try {
      data_ = open_data(header, std::move(copy));
      checks_crc_ = true;
    } catch (const Error& error) {
      member.troubles.emplace_back(error.what());
      member.is_metadata = true;
      data_ = std::make_unique<StoredReader>(input_, header.stored_size);
      checks_crc_ = false;
    }
    member.reader = std::make_unique<LimitedReader>(static_cast<Reader&>(*this));
    return member;
  }

  std::unique_ptr<Reader> open_data(const LocalHeader& header, std::string record) {
    if (header.is_encrypted()) throw Error(kEncrypted);
    if (header.method == kStored || header.stored_size == 0) {
      return std::make_unique<StoredReader>(input_, header.stored_size);
    }
    if (header.method == kPpmd && header.has_size()) {
      return std::make_unique<PpmdReader>(input_, std::move(record), header.stored_size);
    }
    std::unique_ptr<Codec> codec = codec_for(header);
    return std::make_unique<Decompressor>(
        input_, std::move(codec), "zip member's",
        less_or_zero(header.stored_size, input_.offset() - data_start_));
  }

  std::unique_ptr<Codec> codec_for(const LocalHeader& header) {
    switch (header.method) {
      case kDeflate:
        return deflate_codec();
      case kBzip2:
        return bzip2_codec();
      case kZstd:
        return zstd_codec();
      case kXz:
        return xz_codec();
      case kLzma:
        return read_lzma_settings(header);
      default:
        throw Error("its compression is not supported: method " + std::to_string(header.method) +
                    " of zip");
    }
  }

  // The data begins with a version and five bytes of settings. A .lzma file has those settings and
  // then the size, which is all ones if the stream has an end mark.
  std::unique_ptr<Codec> read_lzma_settings(const LocalHeader& header) {
    constexpr std::size_t kPreamble = 9;
    const std::string_view preamble = input_.peek(kPreamble);
    if (preamble.size() < kPreamble) throw Error(kZipTruncated);
    const bool has_end_mark = (header.flags & 2) != 0 || !header.has_size();
    const auto size = std::bit_cast<std::array<char, 8>>(has_end_mark ? ~u64{0} : header.size);
    std::unique_ptr<Codec> codec =
        lzma_codec(std::string(preamble.substr(4)).append(size.data(), size.size()));
    input_.skip(kPreamble);
    return codec;
  }

  // Reads the current member, and checks it at its end.
  std::size_t read(std::span<u8> into) override {
    if (!data_) return 0;
    std::size_t count = 0;
    try {
      count = data_->read(into);
    } catch (const Error&) {
      data_.reset();
      failed_at_end_ = input_.at_end();
      throw;
    }
    if (checks_crc_) crc_ = crc_of(text_of(into.first(count)), crc_);
    if (count != 0) return count;
    data_.reset();
    if (checks_crc_ && crc_ != stated_crc())
      throw Error("the zip member's data is damaged: its checksum is wrong");
    return 0;
  }
  bool wait(std::chrono::milliseconds /*timeout*/) override { return true; }

  // A descriptor need not have its mark. If it is missing altogether, that is told as a truncation.
  [[nodiscard]] u32 stated_crc() {
    if (!header_->has_descriptor()) return header_->crc;
    const std::string_view descriptor = input_.peek(8);
    if (descriptor.size() < 8) return crc_;
    return field32(descriptor, descriptor.starts_with(kDescriptorMark) ? 4 : 0);
  }

  // Moves past the data of a member that no rule read to its end.
  void finish_member() {
    if (!data_) return;
    if (header_->has_size()) {
      data_ = std::make_unique<StoredReader>(
          input_, less_or_zero(header_->stored_size, input_.offset() - data_start_));
    }
    const std::unique_ptr<Reader> rest = std::move(data_);
    std::array<u8, 1 << 14> ignored;
    while (rest->read(ignored) != 0) {
    }
  }

  BufferedReader input_;
  Metadata metadata_{"zip metadata"};
  std::unordered_set<u64> seen_;  // hashes of the names and the extra fields so far
  u64 found_ = 0;                 // members
  u64 listed_ = 0;                // entries of the directory
  bool ended_ = false;
  bool is_whole_ = false;
  bool failed_at_end_ = false;
  bool gave_rest_ = false;

  std::optional<LocalHeader> header_;  // of the current member
  std::unique_ptr<Reader> data_;       // null once it has been read
  u64 data_start_ = 0;
  u32 crc_ = 0;
  bool checks_crc_ = false;
};

// `bytes` starts with "P". A directory's header has the fields of a local one, two bytes later.
bool may_be_member_header(std::string_view bytes) noexcept {
  constexpr u8 kNewestVersion = 63;
  constexpr u16 kHighestMethod = 99, kLongestName = 4096;
  const std::string_view mark = bytes.substr(0, 4);
  if (!kLocalMark.starts_with(mark) && !kDirectoryMark.starts_with(mark)) return false;
  if (bytes.size() < kZipHeaderSize) return true;
  const std::string_view fields = bytes.substr(mark == kLocalMark ? 0 : 2);
  const u16 name_size = field16(fields, 26);
  return static_cast<u8>(fields[4]) <= kNewestVersion && field16(fields, 8) <= kHighestMethod &&
         name_size != 0 && name_size <= kLongestName;
}

}  // namespace

// It starts with a member, with the end record if it is empty, or with the mark of an archive that
// was, or might have been, split into segments.
bool is_zip(Bytes head) {
  std::string_view text = text_of(head);
  if (text.starts_with(kEndMark)) return true;
  if (text.starts_with("PK00") || text.starts_with(kDescriptorMark)) text.remove_prefix(4);
  return text.starts_with(kLocalMark);
}

std::unique_ptr<Container> open_zip(std::unique_ptr<Reader> reader) {
  return std::make_unique<ZipArchive>(std::move(reader));
}

bool ends_like_zip(Bytes tail) noexcept {
  // The search is for the mark's third byte, since text has none.
  const std::string_view text = text_of(tail);
  for (std::size_t third = text.find('\5', 2); third != kNowhere;
       third = text.find('\5', third + 1)) {
    const std::size_t at = third - 2;
    const std::string_view record = text.substr(at);
    if (record.size() < kEndSize || !record.starts_with(kEndMark)) continue;
    const u32 directory_size = field32(record, 12);
    const bool fits_exactly = record.size() == kEndSize + field16(record, 20);
    const auto has_before = [&](std::size_t distance, std::string_view mark) {
      return distance <= at && text.substr(at - distance).starts_with(mark);
    };
    if (has_before(directory_size, kDirectoryMark) ||
        has_before(kZip64LocatorSize, kZip64LocatorMark) ||
        (directory_size > at && (fits_exactly || load<u32>(&record[4]) == 0) &&
         field16(record, 8) != 0 && field16(record, 8) <= field16(record, 10))) {
      return true;
    }
  }
  return false;
}

std::size_t find_zip_header(Bytes bytes) noexcept {
  const std::string_view text = text_of(bytes);
  std::size_t first = text.size();
  // As above, the search is for the third byte of each mark.
  for (const char third : {kLocalMark[2], kDirectoryMark[2]}) {
    const std::string_view searched = text.substr(0, first + 2);
    for (std::size_t at = searched.find(third, 2); at != kNowhere;
         at = searched.find(third, at + 1)) {
      if (text[at - 2] != 'P' || !may_be_member_header(text.substr(at - 2))) continue;
      first = at - 2;
      break;
    }
  }
  if (first < text.size()) return first;
  return text.size() - (text.ends_with("PK") ? 2 : text.ends_with('P') ? 1 : 0);
}

}  // namespace statelane::inputs::archive
