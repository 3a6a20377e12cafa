#include "inputs/archive/handle.h"

#include <archive.h>
#include <archive_entry.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <new>

#include "inputs/limited_reader.h"
#include "inputs/shared_library.h"
#include "statelane/error.h"
#include "support/ascii.h"

namespace statelane::inputs::archive {
namespace {

struct Libarchive : SharedLibrary {
  Libarchive() : SharedLibrary(STATELANE_SONAME_ARCHIVE) {}
  STATELANE_FUNCTION(archive_read_new);
  STATELANE_FUNCTION(archive_read_free);
  STATELANE_FUNCTION(archive_read_set_format);
  STATELANE_FUNCTION(archive_read_set_format_option);
  STATELANE_FUNCTION(archive_read_support_format_7zip);
  STATELANE_FUNCTION(archive_read_support_format_ar);
  STATELANE_FUNCTION(archive_read_support_format_cab);
  STATELANE_FUNCTION(archive_read_support_format_cpio);
  STATELANE_FUNCTION(archive_read_support_format_iso9660);
  STATELANE_FUNCTION(archive_read_support_format_rar);
  STATELANE_FUNCTION(archive_read_support_format_rar5);
  STATELANE_FUNCTION(archive_read_support_format_tar);
  STATELANE_FUNCTION(archive_read_support_format_zip_streamable);
  STATELANE_FUNCTION(archive_read_set_seek_callback);
  STATELANE_FUNCTION(archive_read_open);
  STATELANE_FUNCTION(archive_read_next_header);
  STATELANE_FUNCTION(archive_read_data_block);
  STATELANE_FUNCTION(archive_filter_bytes);
  STATELANE_FUNCTION(archive_error_string);
  STATELANE_FUNCTION(archive_entry_pathname);
  STATELANE_FUNCTION(archive_entry_symlink);
  STATELANE_FUNCTION(archive_entry_hardlink);
  STATELANE_FUNCTION(archive_entry_filetype);
  STATELANE_FUNCTION(archive_entry_size);
  STATELANE_FUNCTION(archive_entry_is_data_encrypted);
};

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

bool enable_format(const Libarchive& library, struct ::archive* handle, Handle::Format format) {
  switch (format) {
    case Handle::Format::tar:
      // The option is for archives that were joined, which have an end mark in the middle. Naming
      // the format skips libarchive's own test, which a damaged first header would fail.
      return library.archive_read_support_format_tar(handle) == ARCHIVE_OK &&
             library.archive_read_set_format_option(handle, "tar", "read_concatenated_archives",
                                                    "1") == ARCHIVE_OK &&
             library.archive_read_set_format(handle, ARCHIVE_FORMAT_TAR) == ARCHIVE_OK;
    case Handle::Format::cpio:
      return library.archive_read_support_format_cpio(handle) == ARCHIVE_OK;
    case Handle::Format::ar:
      return library.archive_read_support_format_ar(handle) == ARCHIVE_OK;
    case Handle::Format::zip:
      return library.archive_read_support_format_zip_streamable(handle) == ARCHIVE_OK;
    case Handle::Format::seven_zip:
      return library.archive_read_support_format_7zip(handle) == ARCHIVE_OK;
    case Handle::Format::rar:
      return library.archive_read_support_format_rar(handle) == ARCHIVE_OK &&
             library.archive_read_support_format_rar5(handle) == ARCHIVE_OK;
    case Handle::Format::cab:
      return library.archive_read_support_format_cab(handle) == ARCHIVE_OK;
    case Handle::Format::iso:
      return library.archive_read_support_format_iso9660(handle) == ARCHIVE_OK;
  }
  return false;
}

}  // namespace

std::string Handle::name_of(Format format) {
  constexpr std::array kNames{"tar", "cpio", "ar", "zip", "7z", "rar", "cab", "iso"};
  return kNames[static_cast<std::size_t>(format)];
}

Handle::Handle(Source& source, Format format)
    : source_(source),
      format_(format),
      handle_(loaded<Libarchive>().archive_read_new(), loaded<Libarchive>().archive_read_free) {
  if (!handle_) throw std::bad_alloc();
  if (!enable_format(loaded<Libarchive>(), handle_.get(), format)) {
    throw Error("this libarchive cannot read the " + name_of(format) + " format");
  }
}

// No exception may pass through libarchive. An error looks like the end of the input instead, so
// that libarchive hands over what came before it.
void Handle::open() {
  const auto read = [](struct ::archive*, void* self, const void** data) -> la_ssize_t {
    Handle& handle = *static_cast<Handle*>(self);
    Bytes block;
    try {
      block = handle.source_.next_block();
    } catch (const std::exception& error) {
      handle.failure_ = error.what();
    }
    handle.source_ended_ = block.empty();
    *data = block.data();
    return std::ssize(block);
  };
  const auto seek = [](struct ::archive*, void* self, la_int64_t offset, int whence) -> la_int64_t {
    try {
      return static_cast<Handle*>(self)->source_.seek(offset, whence).value_or(ARCHIVE_FATAL);
    } catch (const std::exception&) {
      return ARCHIVE_FATAL;
    }
  };
  opened_ = true;
  const Libarchive& library = loaded<Libarchive>();
  if (format_ >= Format::seven_zip) library.archive_read_set_seek_callback(handle_.get(), seek);
  const int result = library.archive_read_open(handle_.get(), this, nullptr, read, nullptr);
  if (result < ARCHIVE_WARN) fail(ARCHIVE_FATAL);
}

u64 Handle::position() const {
  return std::max<la_int64_t>(loaded<Libarchive>().archive_filter_bytes(handle_.get(), 0), 0);
}

std::optional<Handle::Entry> Handle::next_entry() {
  if (ended_) return std::nullopt;
  const Utf8Locale locale;
  if (!opened_) open();
  data_ = {};
  hole_ = offset_ = stored_ = 0;
  entry_ended_ = true;
  const Libarchive& library = loaded<Libarchive>();
  archive_entry* entry = nullptr;
  int result = ARCHIVE_RETRY;
  bool follows_damage = false;
  // After a damaged header of tar, libarchive tries each block that follows.
  for (u64 tried = LimitedReader::kNoLimit; result == ARCHIVE_RETRY && tried != position();) {
    tried = position();
    result = library.archive_read_next_header(handle_.get(), &entry);
    follows_damage |= result == ARCHIVE_RETRY;
  }
  if (follows_damage) ++damaged_headers_;
  if (result == ARCHIVE_EOF) {
    ended_ = true;
    if (!failure_.empty()) throw Error(failure_);
    return std::nullopt;
  }
  if (result != ARCHIVE_OK && result != ARCHIVE_WARN) fail(ARCHIVE_FATAL);
  entry_ended_ = false;
  const char* name = library.archive_entry_pathname(entry);
  const char* link = library.archive_entry_symlink(entry);
  if (link == nullptr) link = library.archive_entry_hardlink(entry);
  return Entry{
      name == nullptr || *name == '\0' ? "?" : name, link == nullptr ? "" : link,
      library.archive_entry_filetype(entry) == AE_IFREG || library.archive_entry_size(entry) > 0,
      library.archive_entry_is_data_encrypted(entry) != 0};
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

void Handle::skip_data() {
  while (take_data()) {
  }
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
  data_ = entry_ended_ || data == nullptr ? Bytes() : Bytes(static_cast<const u8*>(data), size);
  if (format_ == Format::tar) hole_ = less_or_zero(std::max<la_int64_t>(offset, 0), offset_);
  offset_ += hole_ + data_.size();
  stored_ += data_.size();
  return true;
}

void Handle::fail(int result) {
  ended_ |= result == ARCHIVE_FATAL;
  if (!failure_.empty()) throw Error(failure_);
  const std::string subject = "the " + name_of(format_) + " archive";
  const char* given = loaded<Libarchive>().archive_error_string(handle_.get());
  std::string cause = given == nullptr ? "" : given;
  cause.erase(cause.find_last_not_of(" \n.") + 1);
  if (contains(lower(cause), "encrypt")) throw Error(kEncrypted);
  const bool truncated = cause.empty() || contains(lower(cause), "truncated");
  if (source_ended_ && result == ARCHIVE_FATAL && truncated) throw Error(subject + " is truncated");
  throw Error(subject + " cannot be read whole" + (cause.empty() ? "" : ": " + cause));
}

Member member_of(const Handle::Entry& entry, Handle& handle) {
  Member member{.location = {.part = entry.name}, .is_file = true};
  if (entry.encrypted) {
    member.troubles.emplace_back(kEncrypted);
  } else if (entry.has_data) {
    member.reader = std::make_unique<LimitedReader>(handle);
  }
  return member;
}

}  // namespace statelane::inputs::archive
