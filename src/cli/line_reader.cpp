#include "cli/line_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "cli/console.h"
#include "inputs/archive/compression.h"
#include "statelane/error.h"

namespace statelane::cli {
namespace {

constexpr std::size_t kStep = std::size_t{1} << 18;

template <class Action>
auto naming(const std::string& path, Action action) {
  try {
    return action();
  } catch (const Error& error) {
    throw Error(path + ": " + error.what());
  }
}

bool is_compressed(Bytes head) {
  return inputs::archive::is_gzip(head) || inputs::archive::is_bzip2(head) ||
         inputs::archive::is_xz(head) || inputs::archive::is_zstd(head);
}

std::string_view warning_about(inputs::Input::Suspicion suspicion) {
  switch (suspicion) {
    case inputs::Input::Suspicion::unmarked_utf16:
      return "it looks like UTF-16 without a byte-order mark, and is read as bytes";
    case inputs::Input::Suspicion::legacy_encoding:
      return "it is not UTF-8, and is read as bytes";
    case inputs::Input::Suspicion::bare_returns:
      return "its lines seem to end in CR alone, but only LF and CRLF end one";
    default:
      return {};
  }
}

}  // namespace

std::string read_text_file(const std::string& path, std::string_view if_binary) {
  return naming(path, [&] {
    const inputs::Input input = inputs::open_input(path, inputs::Format::text);
    std::string text;
    for (std::size_t checked = 0; checked == text.size(); checked += kStep) {
      inputs::append_from(*input.reader, kStep, text);
      if (const std::size_t at = text.find('\0', checked); at != std::string::npos) {
        throw Error(fmt::format("line {} holds a NUL byte; {}",
                                std::count(text.data(), text.data() + at, '\n') + 1, if_binary));
      }
      if ((input.range ? input.range->size : text.size()) > u64{1} << 30) {
        throw Error("it is over the limit of 1 GiB");
      }
    }
    return text;
  });
}

LineReader::LineReader(std::string path, bool whole)
    : path_(std::move(path)), whole_(whole), buffer_(kStep, '\0'), in_line_(whole) {
  const inputs::Format format = whole ? inputs::Format::raw : inputs::Format::automatic;
  input_ = naming(path_, [&] { return inputs::open_input(path_, format); });
  fill();
  if (whole) return;
  if (is_compressed(bytes_of(buffer_).first(end_))) {
    throw Error(path_ + ": it is compressed; unpack it into a pipe, as with zcat");
  }
  const std::string_view warning = warning_about(input_.suspicion);
  if (!warning.empty()) report(Severity::warning, fmt::format("{}: {}", path_, warning));
}

bool LineReader::next(Batch& batch) {
  batch.lines.clear();
  batch.unfinished = false;
  while (batch.lines.empty() && (fresh_ || !ended_)) {
    if (!fresh_) fill();
    take_lines(batch);
  }
  return !batch.lines.empty();
}

void LineReader::fill() {
  std::memmove(buffer_.data(), buffer_.data() + begin_, end_ - begin_);
  end_ -= begin_;
  begin_ = 0;
  const std::span room(reinterpret_cast<u8*>(buffer_.data()) + end_, buffer_.size() - end_);
  const std::size_t count = naming(path_, [&] { return input_.reader->read(room); });
  end_ += count;
  ended_ = count == 0;
  fresh_ = true;
}

void LineReader::take_lines(Batch& batch) {
  fresh_ = false;
  std::string_view rest(buffer_.data(), end_);
  for (std::size_t size = 0; !whole_ && (size = rest.find('\n')) != std::string_view::npos;) {
    batch.lines.push_back(rest.substr(0, size > 0 && rest[size - 1] == '\r' ? size - 1 : size));
    rest.remove_prefix(size + 1);
    in_line_ = false;
  }
  begin_ = end_ - rest.size();
  if (ended_ && (in_line_ || !rest.empty())) {
    batch.lines.push_back(rest);
  } else if (rest.size() == buffer_.size()) {
    // The last byte stays, since it may be the CR of a CRLF.
    begin_ = end_ - 1;
    batch.lines.push_back(rest.substr(0, begin_));
    batch.unfinished = in_line_ = true;
  }
}

}  // namespace statelane::cli
