#include "inputs/archive/archives.h"

#include <charconv>
#include <numeric>

#include "inputs/archive/handle.h"

namespace statelane::inputs::archive {
namespace {

class EntryReader final : public Reader {
 public:
  explicit EntryReader(Handle& handle) noexcept : handle_(handle) {}

  std::size_t read(std::span<u8> into) override { return handle_.read(into); }
  bool wait(std::chrono::milliseconds /*patience*/) override { return true; }

 private:
  Handle& handle_;
};

class Entries final : public Container {
 public:
  Entries(std::unique_ptr<Reader> source, Handle::Format format)
      : handle_(std::move(source), format) {}

  std::optional<Member> next() override {
    std::optional<Handle::Entry> entry = handle_.next_entry();
    if (!entry) return std::nullopt;
    Member member{.location = {.part = std::move(entry->name)}, .is_file = true};
    if (entry->encrypted) {
      member.troubles.emplace_back("it is encrypted, and is not scanned");
    } else if (entry->has_data) {
      member.reader = std::make_unique<EntryReader>(handle_);
    }
    return member;
  }

 private:
  Handle handle_;
};

}  // namespace

// The oldest kind has no magic number, but every header has a checksum.
bool is_tar(Bytes head) {
  constexpr std::size_t kHeader = 512;
  constexpr std::size_t kSumAt = 148;
  constexpr std::size_t kSumSize = 8;
  if (head.size() < kHeader || head[0] == 0) return false;
  std::string_view field = text_of(head.subspan(kSumAt, kSumSize));
  while (field.starts_with(' ')) field.remove_prefix(1);
  unsigned stated = 0;
  const char* end = std::from_chars(field.data(), field.data() + field.size(), stated, 8).ptr;
  if (end == field.data() || end == field.data() + field.size()) return false;
  const auto sum = [&](std::size_t at, std::size_t size) {
    return std::accumulate(head.data() + at, head.data() + at + size, 0U);
  };
  return stated == sum(0, kHeader) - sum(kSumAt, kSumSize) + kSumSize * ' ' &&
         head[kHeader - 1] == 0;
}

// A member; or the end, of an empty archive; or the mark of one that might have been split.
bool is_zip(Bytes head) {
  const std::string_view text = text_of(head);
  return text.starts_with("PK\3\4") || text.starts_with("PK\5\6") || text.starts_with("PK00PK\3\4");
}

std::unique_ptr<Container> open_tar(std::unique_ptr<Reader> reader) {
  return std::make_unique<Entries>(std::move(reader), Handle::Format::tar);
}

std::unique_ptr<Container> open_zip(std::unique_ptr<Reader> reader) {
  return std::make_unique<Entries>(std::move(reader), Handle::Format::zip);
}

}  // namespace statelane::inputs::archive
