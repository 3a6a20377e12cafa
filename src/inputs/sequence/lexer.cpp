#include "inputs/sequence/lexer.h"

#include <algorithm>
#include <utility>

#include "support/ascii.h"

namespace statelane::inputs::sequence {
namespace {

constexpr std::size_t kLexerBuffer = std::size_t{64} << 10;
constexpr u64 kEachByte = 0x0101010101010101;

// Copies the letters that `from` begins with, in upper case and a word at a time. It may leave the
// last seven of `size`.
std::size_t copy_letters(const u8* from, std::size_t size, u8* to) noexcept {
  std::size_t count = 0;
  for (; count + 8 <= size; count += 8) {
    const u64 upper = load<u64>(from + count) & ~(kEachByte * 0x20);
    std::memcpy(to + count, &upper, 8);
    // A carry spoils only the bytes after one that is no letter.
    const u64 others =
        (upper | ~(upper + kEachByte * (0x80 - 'A')) | (upper + kEachByte * (0x7F - 'Z'))) &
        kEachByte * 0x80;
    if (others != 0) return count + std::countr_zero(others) / 8;
  }
  return count;
}

// How many bytes above the blank `from` begins with. It may leave the last seven of `size`.
std::size_t count_visible(const u8* from, std::size_t size) noexcept {
  std::size_t count = 0;
  for (; count + 8 <= size; count += 8) {
    const u64 word = load<u64>(from + count);
    const u64 others = (word - kEachByte * '!') & ~word & kEachByte * 0x80;
    if (others != 0) return count + std::countr_zero(others) / 8;
  }
  return count;
}

}  // namespace

Lexer::Lexer(std::unique_ptr<Reader> source) : source_(std::move(source)), buffer_(kLexerBuffer) {}

bool Lexer::fill() {
  if (!source_) return false;
  if (recorded_from_ != 0) {
    recorded_ += text_of(buffer_).substr(recorded_from_, end_ - recorded_from_);
    recorded_from_ = 1;
  }
  offset_ += end_ - 1;
  buffer_[0] = buffer_[end_ - 1];
  at_ = end_ = 1;
  try {
    end_ += source_->read(std::span(buffer_).subspan(1));
  } catch (...) {
    failed_ = true;
    source_.reset();
    throw;
  }
  if (at_ == end_) source_.reset();
  return at_ < end_;
}

std::string Lexer::end_recording() {
  recorded_ += text_of(buffer_).substr(recorded_from_, at_ - recorded_from_);
  recorded_from_ = 0;
  return std::exchange(recorded_, {});
}

void Lexer::skip_space() noexcept {
  const u8 byte = buffer_[at_];
  if (byte == '\r' || (byte == '\n' && buffer_[at_ - 1] != '\r')) {
    ++line_;
    starts_line_ = true;
  }
  ++at_;
}

int Lexer::peek_visible() {
  while (peek() != kEnd && is_space(static_cast<char>(buffer_[at_]))) skip_space();
  return peek();
}

u64 Lexer::skip_line() {
  u64 count = 0;
  while (true) {
    const std::size_t visible = count_visible(buffer_.data() + at_, end_ - at_);
    at_ += visible;
    count += visible;
    const int byte = peek();
    if (byte == kEnd || byte == '\n' || byte == '\r') return count;
    count += is_space(static_cast<char>(byte)) ? 0 : 1;
    skip();
  }
}

std::string Lexer::take_word(std::size_t limit) {
  while (peek() == ' ' || peek() == '\t') skip();
  std::string word;
  while (word.size() < limit && peek() > ' ') {
    const u8* from = buffer_.data() + at_;
    const std::size_t count =
        std::max<std::size_t>(1, count_visible(from, std::min(end_ - at_, limit - word.size())));
    word += text_of({from, count});
    at_ += count;
  }
  return word;
}

std::size_t Lexer::take_residues(std::span<u8> into) noexcept {
  std::size_t count = 0;
  while (at_ < end_ && count < into.size()) {
    const u8 byte = buffer_[at_];
    if (is_residue(byte)) {
      into[count++] = is_letter(byte) ? byte & ~0x20 : byte;
      skip();
      const std::size_t letters = copy_letters(
          buffer_.data() + at_, std::min(end_ - at_, into.size() - count), into.data() + count);
      at_ += letters;
      count += letters;
    } else if (is_space(static_cast<char>(byte))) {
      skip_space();
    } else {
      break;
    }
  }
  return count;
}

}  // namespace statelane::inputs::sequence
