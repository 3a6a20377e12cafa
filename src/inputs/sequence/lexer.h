// Takes FASTA and FASTQ apart as it comes, in a buffer of fixed size. LF, CRLF and CR end a line.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "inputs/reader.h"

namespace statelane::inputs::sequence {

// An error of the source passes through, and after it the input is at its end.
class Lexer {
 public:
  static constexpr int kEnd = -1;

  explicit Lexer(std::unique_ptr<Reader> source);

  // The next byte, or kEnd.
  [[nodiscard]] int peek() { return at_ < end_ || fill() ? buffer_[at_] : kEnd; }
  void skip() noexcept {
    ++at_;
    starts_line_ = false;
  }
  // Skips white space and line ends, and returns peek().
  [[nodiscard]] int peek_visible();
  // Skips to the end of the line. Returns how many bytes that were, without the blanks.
  u64 skip_line();
  // Skips blanks, and takes the bytes up to the next white space; but at most `limit`.
  [[nodiscard]] std::string take_word(std::size_t limit);
  // Takes residues in upper case, and skips the white space between them. It stops at any other
  // byte, and rather than wait for more.
  [[nodiscard]] std::size_t take_residues(std::span<u8> into) noexcept;

  // Keeps the bytes that are passed from here on, until end_recording() returns them.
  void begin_recording() noexcept { recorded_from_ = at_; }
  [[nodiscard]] std::string end_recording();

  // How many bytes have been passed.
  [[nodiscard]] u64 offset() const noexcept { return offset_ + at_ - 1; }
  // Whether only blanks come before the next byte in its line.
  [[nodiscard]] bool starts_line() const noexcept { return starts_line_; }
  [[nodiscard]] u64 line() const noexcept { return line_; }
  [[nodiscard]] bool failed() const noexcept { return failed_; }
  [[nodiscard]] bool wait(std::chrono::milliseconds patience) {
    return at_ < end_ || !source_ || source_->wait(patience);
  }

 private:
  bool fill();
  void skip_space() noexcept;

  std::unique_ptr<Reader> source_;  // null at the end
  std::vector<u8> buffer_;          // the byte before `at_` stays, for the sake of CRLF
  std::size_t at_ = 1;
  std::size_t end_ = 1;
  u64 offset_ = 0;                 // of buffer_[1] in the input
  std::size_t recorded_from_ = 0;  // in the buffer; 0 while nothing is recorded
  std::string recorded_;
  u64 line_ = 1;
  bool starts_line_ = true;
  bool failed_ = false;
};

// A base or an amino acid, a gap or a stop.
[[nodiscard]] constexpr bool is_residue(u8 byte) noexcept {
  return is_letter(byte) || byte == '-' || byte == '.' || byte == '*';
}

}  // namespace statelane::inputs::sequence
