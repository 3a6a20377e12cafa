// We note which stretches of the archive libarchive consumes while it reads a file's data. The rest
// of the archive is its metadata.
#include "inputs/archive/seekable.h"

#include <algorithm>
#include <cstdio>
#include <utility>

#include "inputs/archive/handle.h"
#include "inputs/input.h"
#include "inputs/metadata.h"
#include "statelane/error.h"
#include "support/ascii.h"

namespace statelane::inputs::archive {
namespace {

using Stretches = std::vector<std::pair<u64, u64>>;  // each a start and an end

// Gives the bytes of some content that lie outside the stretches, which are sorted.
class GapReader final : public Reader {
 public:
  GapReader(const Content& content, const Stretches& stretches) noexcept
      : content_(content), rest_(stretches) {}

  std::size_t read(std::span<u8> into) override {
    for (; !rest_.empty() && rest_.front().first <= at_; rest_ = rest_.subspan(1)) {
      at_ = std::max(at_, rest_.front().second);
    }
    if (!rest_.empty()) into = into.first(std::min<u64>(into.size(), rest_.front().first - at_));
    const std::size_t count = content_.read_at(at_, into);
    at_ += count;
    return count;
  }
  bool wait(std::chrono::milliseconds /*timeout*/) override { return true; }

 private:
  const Content& content_;
  std::span<const Stretches::value_type> rest_;
  u64 at_ = 0;
};

class SeekableArchive final : public Container, private Handle::Source {
 public:
  SeekableArchive(std::shared_ptr<Content> content, Handle::Format format)
      : content_(std::move(content)),
        format_(format),
        names_(Handle::name_of(format) + " names"),
        handle_(*this, format) {}

  std::optional<Member> next() override {
    end_file_stretch();
    try {
      if (const std::optional<Handle::Entry> entry = handle_.next_entry()) return visit(*entry);
    } catch (const Error& error) {
      if (!handle_.ended()) throw;
      return Member{.troubles = {error.what()}};
    }
    if (std::exchange(gave_metadata_, true))
      return has_names_in_clear() ? std::nullopt : names_.take();
    std::ranges::sort(file_stretches_);
    return metadata_member(Handle::name_of(format_) + " metadata",
                           std::make_unique<GapReader>(*content_, file_stretches_));
  }

 private:
  Member visit(const Handle::Entry& entry) {
    // Each folder has an entry of its own in an ISO image, so the last component is enough there.
    const std::string_view path = entry.name;
    const std::string_view name =
        format_ == Handle::Format::iso ? path.substr(path.rfind('/') + 1) : path;
    if (name.size() > longest_name_.size()) longest_name_ = name;
    names_.append_line(name);
    names_.append_line(entry.link);
    Member member = member_of(entry, handle_);
    if (member.reader) stretch_start_ = handle_.position();
    return member;
  }

  // 7z stores its names in UTF-16, and so does an ISO image that has only Joliet's names.
  [[nodiscard]] bool has_names_in_clear() const {
    constexpr std::size_t kSearched = std::size_t{16} << 20;
    if (format_ != Handle::Format::iso) return format_ != Handle::Format::seven_zip;
    GapReader reader(*content_, file_stretches_);
    std::string metadata;
    append_from(reader, kSearched, metadata);
    return contains(metadata, longest_name_);
  }

  void end_file_stretch() {
    if (stretch_start_ && *stretch_start_ < handle_.position()) {
      file_stretches_.emplace_back(*stretch_start_, handle_.position());
    }
    stretch_start_.reset();
  }

  Bytes next_block() override {
    const std::size_t count = content_->read_at(at_, block_);
    at_ += count;
    return Bytes(block_).first(count);
  }

  std::optional<std::int64_t> seek(std::int64_t offset, int whence) override {
    const u64 target = (whence == SEEK_SET   ? 0
                        : whence == SEEK_CUR ? at_
                                             : content_->size()) +
                       offset;
    if (static_cast<std::int64_t>(target) < 0) return std::nullopt;
    at_ = target;
    // libarchive seeks to the end only to learn the size.
    if (stretch_start_ && whence != SEEK_END) {
      end_file_stretch();
      stretch_start_ = target;
    }
    return target;
  }

  std::shared_ptr<Content> content_;
  Handle::Format format_;
  std::vector<u8> block_ = std::vector<u8>(std::size_t{64} << 10);
  u64 at_ = 0;
  std::optional<u64> stretch_start_;  // set while a file is read
  Stretches file_stretches_;
  Metadata names_;
  std::string longest_name_;
  bool gave_metadata_ = false;
  Handle handle_;
};

}  // namespace

bool is_7z(Bytes head) { return text_of(head).starts_with("7z\xBC\xAF\x27\x1C"); }

bool is_rar(Bytes head) { return text_of(head).starts_with("Rar!\x1A\x07"); }

bool is_cab(Bytes head) { return text_of(head).starts_with(std::string_view("MSCF\0\0\0\0", 8)); }

bool is_iso(Bytes head) {
  return head.size() >= kIsoHeadSize && text_of(head.first(kIsoHeadSize)).ends_with("CD001");
}

std::unique_ptr<Container> open_7z(const std::shared_ptr<Content>& content) {
  return std::make_unique<SeekableArchive>(content, Handle::Format::seven_zip);
}

std::unique_ptr<Container> open_rar(const std::shared_ptr<Content>& content) {
  return std::make_unique<SeekableArchive>(content, Handle::Format::rar);
}

std::unique_ptr<Container> open_cab(const std::shared_ptr<Content>& content) {
  return std::make_unique<SeekableArchive>(content, Handle::Format::cab);
}

std::unique_ptr<Container> open_iso(const std::shared_ptr<Content>& content) {
  return std::make_unique<SeekableArchive>(content, Handle::Format::iso);
}

}  // namespace statelane::inputs::archive
