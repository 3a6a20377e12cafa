// libarchive parses the headers. Its input stays in our buffer until we know what each byte was:
// the bytes that it hands over are a file's, and all others go to the metadata.
#include "inputs/archive/sequential.h"

#include <algorithm>
#include <charconv>
#include <numeric>
#include <utility>

#include "inputs/archive/handle.h"
#include "inputs/archive/leftovers.h"
#include "statelane/error.h"
#include "support/ascii.h"

namespace statelane::inputs::archive {
namespace {

constexpr std::size_t kTarBlock = 512;

struct TarField {
  std::size_t at;
  std::size_t size;
};

constexpr TarField kTarName{0, 100}, kTarChecksum{148, 8}, kTarLink{157, 100}, kTarMagic{257, 8},
    kTarPrefix{345, 155};
constexpr std::size_t kTarTypeAt = 156;

// Erases each component of the path in a field, if the full path has it too.
void erase_repeats(std::string& headers, std::size_t header_at, TarField field,
                   std::string_view path) {
  constexpr std::string_view kSeparators("/?\0", 3);  // "?" stands for a letter outside ASCII
  const std::string_view text = std::string_view(headers).substr(header_at + field.at, field.size);
  for (std::size_t at = 0, end = 0; at < text.size(); at = end + 1) {
    end = std::min(text.find_first_of(kSeparators, at), text.size());
    if (contains(path, text.substr(at, end - at))) {
      std::fill_n(&headers[header_at + field.at + at], end - at, '\0');
    }
  }
}

// A name that is too long for tar's header stands whole in an extra header before it, and parts of
// it are repeated in both headers. This erases those parts, so that the name matches once.
void erase_repeated_names(std::string& headers, const Handle::Entry& entry) {
  if (headers.size() < 3 * kTarBlock) return;
  const std::size_t first = headers.size() % kTarBlock;  // after the padding of the file before
  const std::size_t last = headers.size() - kTarBlock;
  const std::string_view extra =
      std::string_view(headers).substr(first + kTarBlock, last - first - kTarBlock);
  if (headers[first + kTarTypeAt] == 'x') erase_repeats(headers, first, kTarName, entry.name);
  if (contains(extra, entry.name)) {
    erase_repeats(headers, last, kTarName, entry.name);
    erase_repeats(headers, last, kTarPrefix, entry.name);
  }
  if (!entry.link.empty() && contains(extra, entry.link))
    erase_repeats(headers, last, kTarLink, entry.link);
}

class SequentialArchive final : public Container, private Handle::Source {
 public:
  SequentialArchive(std::unique_ptr<Reader> source, Handle::Format format)
      : input_(std::move(source)),
        format_(format),
        name_(Handle::name_of(format)),
        metadata_(name_ + " metadata"),
        handle_(*this, format) {}

  std::optional<Member> next() override {
    while (!ended_) {
      if (!pending_ && metadata_.is_large()) return metadata_.take();
      if (pending_) return member_of(*std::exchange(pending_, std::nullopt), handle_);
      std::vector<std::string> troubles = read_header();
      if (!troubles.empty()) return Member{.troubles = std::move(troubles)};
    }
    if (std::optional<Member> member = metadata_.take()) return member;
    if (std::exchange(gave_rest_, true)) return std::nullopt;
    return rest_as_member(input_, name_, is_damaged_);
  }

 private:
  // Sets `pending_` or `ended_`, and returns what went wrong.
  std::vector<std::string> read_header() {
    std::vector<std::string> troubles;
    const u64 damaged_before = handle_.damaged_headers();
    try {
      handle_.skip_data();
      drop_file_bytes();
      data_start_.reset();
      is_damaged_ = handle_.ended();  // a file could not be read, and its reader has said so
      pending_ = handle_.next_entry();
    } catch (const Error& error) {
      troubles.emplace_back(error.what());
      is_damaged_ = true;
      drop_file_bytes();
    }
    if (handle_.damaged_headers() != damaged_before) {
      troubles = {"the " + name_ +
                  " archive has a damaged header, and the bytes up to the next one are scanned as "
                  "they are"};
    }
    std::string headers(input_.peek(less_or_zero(handle_.position(), input_.offset())));
    input_.skip(headers.size());
    if (pending_ && format_ == Handle::Format::tar) erase_repeated_names(headers, *pending_);
    metadata_.append(headers);
    if (pending_) data_start_ = input_.offset();
    ended_ = !pending_;
    if (ended_ && troubles.empty() && !is_damaged_ && !ends_properly()) {
      troubles.push_back("the " + name_ + " archive is truncated");
      is_damaged_ = true;
    }
    return troubles;
  }

  // libarchive does not mind if one of these is cut between two files.
  [[nodiscard]] bool ends_properly() {
    if (format_ == Handle::Format::tar) return metadata_.trailing_zeros() >= kTarBlock;
    return format_ != Handle::Format::ar || input_.at_end();
  }

  // Consumes the bytes of the current file that libarchive has handed over.
  void drop_file_bytes() {
    if (!data_start_) return;
    input_.skip(
        less_or_zero(std::min(*data_start_ + handle_.stored_size(), offered_), input_.offset()));
  }

  Bytes next_block() override {
    constexpr u64 kLongestHeaders = 1 << 20;
    drop_file_bytes();
    // A stretch of padding or damage may be too long to stay in the buffer.
    const u64 consumed = less_or_zero(handle_.position(), input_.offset());
    if (!data_start_ && consumed > kLongestHeaders) move_to_metadata(input_, consumed, metadata_);
    const std::size_t kept = offered_ - input_.offset();
    const std::string_view block = input_.available(kept + 1).substr(kept);
    if (block.empty() && !input_.failure().empty()) throw Error(input_.failure());
    offered_ += block.size();
    return bytes_of(block);
  }

  BufferedReader input_;
  Handle::Format format_;
  std::string name_;
  Metadata metadata_;
  u64 offered_ = 0;                // how much of the input libarchive has been given
  std::optional<u64> data_start_;  // of the current file
  std::optional<Handle::Entry> pending_;
  bool ended_ = false;
  bool is_damaged_ = false;
  bool gave_rest_ = false;
  Handle handle_;
};

bool has_only(std::string_view text, std::string_view characters) noexcept {
  return text.find_first_not_of(characters) == kNowhere;
}

// The oldest cpio has a header of 16-bit numbers in either byte order, and then the name.
bool is_binary_cpio(std::string_view text) noexcept {
  constexpr std::size_t kHeader = 26, kNameSizeAt = 20;
  const bool is_big = text.starts_with("\x71\xC7");
  if (text.size() < kHeader || !(is_big || text.starts_with("\xC7\x71"))) return false;
  const u16 stored = load<u16>(&text[kNameSizeAt]);
  const std::size_t size = is_big ? __builtin_bswap16(stored) : stored;
  const std::string_view name = text.substr(kHeader, size);
  return size > 1 && name.find('\0') == size - 1 &&
         std::none_of(name.begin(), name.end() - 1, [](u8 byte) { return byte < ' '; });
}

}  // namespace

// The oldest tar has no magic number, but every header has a checksum. Some programs summed signed
// bytes. A header that has the magic number and a wrong checksum is that of a damaged archive.
bool is_tar(Bytes head) {
  using namespace std::string_view_literals;
  if (head.size() < kTarBlock || head[0] == 0 || head[kTarBlock - 1] != 0) return false;
  const std::string_view header = text_of(head.first(kTarBlock));
  const std::string_view magic = header.substr(kTarMagic.at, kTarMagic.size);
  if (magic == "ustar\00000"sv || magic == "ustar  \0"sv) return true;
  const std::string_view field = header.substr(kTarChecksum.at, kTarChecksum.size);
  const char* digits = field.data() + std::min(field.find_first_not_of(' '), field.size());
  int stated = 0;
  const char* end = std::from_chars(digits, field.data() + field.size(), stated, 8).ptr;
  if (end == digits || end == field.data() + field.size()) return false;
  const auto checksum = [&]<class Byte>(Byte) {
    const auto add = [](int sum, char byte) { return sum + static_cast<Byte>(byte); };
    return std::accumulate(header.begin(), header.end(), 0, add) -
           std::accumulate(field.begin(), field.end(), 0, add) + int{kTarChecksum.size} * ' ';
  };
  return stated == checksum(u8{}) || stated == checksum(std::int8_t{});
}

// The magic numbers are digits, so the whole header has to be digits too.
bool is_cpio(Bytes head) {
  constexpr std::size_t kOctalHeader = 76, kHexHeader = 110;
  const std::string_view text = text_of(head);
  const auto has_name_at = [&](std::size_t at) { return text.find('\0', at) != kNowhere; };
  if (text.starts_with("070707")) {
    return has_only(text.substr(0, kOctalHeader), "01234567") && has_name_at(kOctalHeader);
  }
  if (text.starts_with("070701") || text.starts_with("070702")) {
    return has_only(text.substr(0, kHexHeader), "0123456789abcdefABCDEF") &&
           has_name_at(kHexHeader);
  }
  return is_binary_cpio(text);
}

// The magic number is a line of text, so the end of the first header is checked too.
bool is_ar(Bytes head) {
  constexpr std::size_t kHeaderEndAt = 66;
  const std::string_view text = text_of(head);
  return text.starts_with("!<arch>\n") && text.size() > kHeaderEndAt &&
         text.substr(kHeaderEndAt).starts_with("`\n");
}

bool may_become_header(Bytes head) noexcept {
  const std::string_view text = text_of(head);
  if (text.size() >= kTarBlock) return false;
  if (text.starts_with("07070")) return !contains(text, "\n");
  if (text.starts_with("!<arch>\n")) return !contains(text.substr(8), "\n");
  // A header of tar begins with a name, and then zeros.
  const std::string_view name = text.substr(0, kTarName.size);
  const std::size_t end = name.find('\0');
  return end != 0 && end != kNowhere && name.find_first_not_of('\0', end) == kNowhere;
}

std::unique_ptr<Container> open_tar(std::unique_ptr<Reader> reader) {
  return std::make_unique<SequentialArchive>(std::move(reader), Handle::Format::tar);
}

std::unique_ptr<Container> open_cpio(std::unique_ptr<Reader> reader) {
  return std::make_unique<SequentialArchive>(std::move(reader), Handle::Format::cpio);
}

std::unique_ptr<Container> open_ar(std::unique_ptr<Reader> reader) {
  return std::make_unique<SequentialArchive>(std::move(reader), Handle::Format::ar);
}

}  // namespace statelane::inputs::archive
