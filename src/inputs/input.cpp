#include "inputs/input.h"

#include <algorithm>
#include <array>

#include "inputs/encoding.h"

namespace statelane::inputs {
namespace {

// The bytes that an encoding is guessed from.
constexpr std::size_t kGuessedFrom = 4096;

Input::Suspicion suspicion_of(Bytes head) {
  if (unmarked_encoding(head)) return Input::Suspicion::unmarked_utf16;
  if (is_legacy_text(head)) return Input::Suspicion::legacy_encoding;
  return has_bare_returns(head) ? Input::Suspicion::bare_returns : Input::Suspicion::none;
}

}  // namespace

Input open_input(Content& content, Format format) {
  while (mark_is_incomplete(content.head()) && content.extend()) {
  }
  // Text that may be UTF-16 is told by all of those bytes, wherever a pipe pauses among them.
  const auto may_be_utf16 = [&] {
    return content.head().size() < 2 ||
           text_of(content.head()).find('\0') != std::string_view::npos;
  };
  while (format == Format::text && may_be_utf16() && content.extend(kGuessedFrom)) {
  }
  const Bytes head = content.head(kGuessedFrom);
  Input input;
  std::optional<Encoding> encoding;
  if (format != Format::raw) encoding = marked_encoding(head);
  const std::size_t mark = encoding ? encoding->mark.size() : 0;
  if (!encoding && format == Format::text) encoding = unmarked_encoding(head);
  if (!encoding && format == Format::automatic) input.suspicion = suspicion_of(head);

  input.reader = content.reader(mark);
  if (encoding && encoding->unit > 1) {
    input.part = encoding->name;
    input.reader = decoder(std::move(input.reader), *encoding);
  } else {
    input.skipped = mark;
    if (const std::optional<Range>& range = content.range()) {
      input.range = Range{range->file, range->offset + mark, range->size - mark};
    }
  }
  return input;
}

Input open_input(const std::string& path, Format format) {
  return open_input(*std::make_shared<Content>(std::make_unique<File>(path)), format);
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
