#include "inputs/input.h"

#include <algorithm>
#include <array>

#include "inputs/encoding.h"

namespace statelane::inputs {
namespace {

// A file whose first bytes can be looked at before they are read.
class Peeked final : public Reader {
 public:
  static constexpr std::size_t kHead = 4096;

  explicit Peeked(const std::string& path) : file_(path) {
    while (!ended_ && mark_is_incomplete(head_)) {
      const std::size_t count = file_.read(std::span(buffer_).subspan(head_.size()));
      ended_ = count == 0;
      head_ = {buffer_.data(), head_.size() + count};
    }
  }

  [[nodiscard]] const File& file() const noexcept { return file_; }
  [[nodiscard]] Bytes head() const noexcept { return head_; }
  void skip(std::size_t count) noexcept { head_ = head_.subspan(count); }

  std::size_t read(std::span<u8> into) override {
    if (head_.empty()) return ended_ ? 0 : file_.read(into);
    const std::size_t count = std::min(into.size(), head_.size());
    std::copy_n(head_.begin(), count, into.begin());
    skip(count);
    return count;
  }

  bool wait(std::chrono::milliseconds patience) override {
    return !head_.empty() || ended_ || file_.wait(patience);
  }

 private:
  File file_;
  std::array<u8, kHead> buffer_;
  Bytes head_;
  bool ended_ = false;
};

// The files of /proc and /sys claim no size, or one page, whatever they hold.
std::optional<Range> range_of(const Peeked& peeked) {
  const File& file = peeked.file();
  if (!file.regular() || file.size() <= Peeked::kHead) return std::nullopt;
  const u64 offset = file.position() - peeked.head().size();
  if (offset + Peeked::kHead / 2 > file.size() || peeked.head().size() < Peeked::kHead / 2)
    return {};
  return Range{offset, file.size() - offset};
}

Input::Suspicion suspicion_of(Bytes head) {
  if (unmarked_encoding(head)) return Input::Suspicion::unmarked_utf16;
  if (is_legacy_text(head)) return Input::Suspicion::legacy_encoding;
  return has_bare_returns(head) ? Input::Suspicion::bare_returns : Input::Suspicion::none;
}

}  // namespace

Input open_input(const std::string& path, Format format) {
  auto peeked = std::make_unique<Peeked>(path);
  Input input;
  input.file = &peeked->file();
  std::optional<Encoding> encoding;
  if (format != Format::raw) encoding = marked_encoding(peeked->head());
  const std::size_t mark = encoding ? encoding->mark.size() : 0;
  peeked->skip(mark);
  if (!encoding && format == Format::text) encoding = unmarked_encoding(peeked->head());
  if (!encoding && format == Format::automatic) input.suspicion = suspicion_of(peeked->head());

  if (encoding && encoding->unit > 1) {
    input.part = encoding->name;
    input.reader = decoder(std::move(peeked), *encoding);
  } else {
    input.skipped = mark;
    input.range = range_of(*peeked);
    input.reader = std::move(peeked);
  }
  return input;
}

void append_from(Reader& reader, std::size_t limit, std::string& text) {
  std::array<u8, 1 << 16> block;
  while (limit > 0) {
    const std::size_t count = reader.read({block.data(), std::min(block.size(), limit)});
    if (count == 0) break;
    text += text_of({block.data(), count});
    limit -= count;
  }
}

}  // namespace statelane::inputs
