#include "inputs/archive/handle.h"

#include <archive.h>
#include <archive_entry.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <new>

#include "inputs/shared_library.h"
#include "statelane/error.h"

namespace statelane::inputs::archive {
namespace {

struct Libarchive : SharedLibrary {
  Libarchive() : SharedLibrary(STATELANE_SONAME_ARCHIVE) {}
  STATELANE_FUNCTION(archive_read_support_format_zip_streamable);
  STATELANE_FUNCTION(archive_read_support_format_tar);
  STATELANE_FUNCTION(archive_read_set_format_option);
  STATELANE_FUNCTION(archive_read_support_format_raw);
  STATELANE_FUNCTION(archive_read_support_format_empty);
  STATELANE_FUNCTION(archive_read_support_filter_bzip2);
  STATELANE_FUNCTION(archive_read_support_filter_zstd);
  STATELANE_FUNCTION(archive_read_free);
  STATELANE_FUNCTION(archive_read_new);
  STATELANE_FUNCTION(archive_read_open);
  STATELANE_FUNCTION(archive_filter_count);
  STATELANE_FUNCTION(archive_read_next_header);
  STATELANE_FUNCTION(archive_entry_pathname);
  STATELANE_FUNCTION(archive_entry_filetype);
  STATELANE_FUNCTION(archive_entry_size);
  STATELANE_FUNCTION(archive_entry_is_data_encrypted);
  STATELANE_FUNCTION(archive_read_data_block);
  STATELANE_FUNCTION(archive_error_string);
};

constexpr std::array kFormatNames{"tar archive", "zip archive", "bzip2 data", "zstd data"};
// A zip file ends with this record: 22 bytes and a comment.
constexpr std::string_view kZipEnd = "PK\5\6";
constexpr std::size_t kZipEndSize = 22;
constexpr std::size_t kZipEndReach = kZipEndSize + 0xFFFF;

// libarchive gives names in the character set of the thread's locale, or not at all.
class Utf8Locale {
 public:
  Utf8Locale() noexcept {
    static auto* const kUtf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    previous_ = uselocale(kUtf8);
  }
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;
  ~Utf8Locale() { uselocale(previous_); }

 private:
  locale_t previous_;
};

// A lesser result means that another program would be run.
bool support(struct ::archive* handle, Handle::Format format) {
  using Format = Handle::Format;
  if (format == Format::zip)
    return loaded<Libarchive>().archive_read_support_format_zip_streamable(handle) == 0;
  if (format == Format::tar) {
    // Archives that were joined have an end in the middle.
    return loaded<Libarchive>().archive_read_support_format_tar(handle) == 0 &&
           loaded<Libarchive>().archive_read_set_format_option(
               handle, "tar", "read_concatenated_archives", "1") == 0;
  }
  return loaded<Libarchive>().archive_read_support_format_raw(handle) == 0 &&
         loaded<Libarchive>().archive_read_support_format_empty(handle) == 0 &&
         (format == Format::bzip2
              ? loaded<Libarchive>().archive_read_support_filter_bzip2(handle)
              : loaded<Libarchive>().archive_read_support_filter_zstd(handle)) == 0;
}

}  // namespace

void Handle::Free::operator()(struct ::archive* handle) const noexcept {
  loaded<Libarchive>().archive_read_free(handle);
}

Handle::Handle(std::unique_ptr<Reader> source, Format format)
    : source_(std::move(source)),
      format_(format),
      handle_(loaded<Libarchive>().archive_read_new()) {
  if (!handle_) throw std::bad_alloc();
  const std::string name = kFormatNames[static_cast<std::size_t>(format)];
  if (!support(handle_.get(), format)) throw Error("this libarchive cannot read " + name);
  const auto take = [](struct ::archive*, void* self, const void** data) -> la_ssize_t {
    const Bytes block = static_cast<Handle*>(self)->take_block();
    *data = block.data();
    return std::ssize(block);
  };
  const int result =
      loaded<Libarchive>().archive_read_open(handle_.get(), this, nullptr, take, nullptr);
  if (result < ARCHIVE_WARN) fail(result);
  if (format >= Format::bzip2 && loaded<Libarchive>().archive_filter_count(handle_.get()) < 2) {
    throw Error("it holds no " + name);
  }
}

// An error looks like the end, so that libarchive hands over what came before it.
Bytes Handle::take_block() noexcept {
  std::size_t count = 0;
  try {
    if (!source_ended_) count = source_->read(block_);
    if (tail_.size() > 2 * kZipEndReach) tail_.erase(0, tail_.size() - kZipEndReach);
    tail_ += text_of({block_.data(), count});
  } catch (const std::exception& error) {
    failure_ = error.what();
  }
  source_ended_ = count == 0;
  return {block_.data(), count};
}

std::optional<Handle::Entry> Handle::next_entry() {
  if (ended_) return std::nullopt;
  data_ = {};
  hole_ = offset_ = 0;
  entry_ended_ = false;
  const Utf8Locale locale;
  archive_entry* entry = nullptr;
  const int result = loaded<Libarchive>().archive_read_next_header(handle_.get(), &entry);
  if (result == ARCHIVE_EOF) {
    ended_ = true;
    check_end();
    return std::nullopt;
  }
  if (result != ARCHIVE_OK && result != ARCHIVE_WARN) fail(ARCHIVE_FATAL);
  const char* name = loaded<Libarchive>().archive_entry_pathname(entry);
  return Entry{name == nullptr || *name == '\0' ? "?" : name,
               loaded<Libarchive>().archive_entry_filetype(entry) == AE_IFREG ||
                   loaded<Libarchive>().archive_entry_size(entry) > 0,
               loaded<Libarchive>().archive_entry_is_data_encrypted(entry) != 0};
}

// libarchive is content with an archive that is cut between two members.
void Handle::check_end() {
  constexpr std::size_t kTarBlock = 512;
  while (!take_block().empty()) {
  }
  bool whole = failure_.empty();
  if (format_ == Format::zip) {
    const std::size_t at = tail_.rfind(kZipEnd);
    whole &= at != std::string::npos && tail_.size() - at >= kZipEndSize;
  } else if (format_ == Format::tar) {
    whole &= tail_.size() >= kTarBlock &&
             tail_.find_first_not_of('\0', tail_.size() - kTarBlock) == std::string::npos;
  }
  if (!whole) fail(ARCHIVE_FATAL);
}

std::size_t Handle::read(std::span<u8> into) {
  while (data_.empty() && hole_ == 0) {
    if (!take_data()) return 0;
  }
  if (hole_ != 0) {
    const std::size_t count = std::min<u64>(hole_, into.size());
    std::fill_n(into.begin(), count, 0);
    hole_ -= count;
    return count;
  }
  const std::size_t count = std::min(data_.size(), into.size());
  std::copy_n(data_.begin(), count, into.begin());
  data_ = data_.subspan(count);
  return count;
}

bool Handle::take_data() {
  if (entry_ended_) return false;
  const void* data = nullptr;
  std::size_t size = 0;
  la_int64_t offset = 0;
  const int result =
      loaded<Libarchive>().archive_read_data_block(handle_.get(), &data, &size, &offset);
  entry_ended_ = result != ARCHIVE_OK;
  if (entry_ended_ && result != ARCHIVE_EOF) fail(result);
  if (entry_ended_ && format_ >= Format::bzip2 && !failure_.empty()) fail(ARCHIVE_FATAL);
  if (!entry_ended_ && data != nullptr) data_ = {static_cast<const u8*>(data), size};
  if (format_ == Format::tar) hole_ = less_or_zero(std::max<la_int64_t>(offset, 0), offset_);
  offset_ += hole_ + data_.size();
  return true;
}

void Handle::fail(int result) {
  ended_ |= result == ARCHIVE_FATAL;
  if (!failure_.empty()) throw Error(failure_);
  const std::string subject = std::string("the ") + kFormatNames[static_cast<std::size_t>(format_)];
  const char* given = loaded<Libarchive>().archive_error_string(handle_.get());
  std::string cause = given == nullptr ? "" : given;
  cause.erase(cause.find_last_not_of(" \n.") + 1);
  const bool truncated = cause.empty() || cause.find("runcated") != std::string::npos;
  if (source_ended_ && result == ARCHIVE_FATAL && truncated) throw Error(subject + " is truncated");
  throw Error(subject + " cannot be read whole" + (cause.empty() ? "" : ": " + cause));
}

}  // namespace statelane::inputs::archive
