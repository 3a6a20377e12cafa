#include "inputs/sequence/records.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "inputs/sequence/lexer.h"
#include "statelane/error.h"

namespace statelane::inputs::sequence {
namespace {

constexpr int kFastaMark = '>';
constexpr int kFastqMark = '@';
// Headers that were pasted from a web page have it between their words.
constexpr std::string_view kNoBreakSpace = "\u00A0";

std::string byte_name(int byte) {
  return byte > ' ' && byte < 0x7F ? fmt::format("'{}'", static_cast<char>(byte))
                                   : fmt::format("the byte 0x{:02X}", byte);
}

class Records final : public Container {
 public:
  Records(std::unique_ptr<Reader> reader, std::function<void(Annotation)> annotated)
      : lexer_(std::move(reader)), annotated_(std::move(annotated)) {}

  std::optional<Member> next() override {
    finish_record();
    if (lexer_.failed() || !find_header()) return std::nullopt;
    begin_annotation();
    lexer_.skip();
    ++records_;
    Member member;
    std::string& name = member.location.record;
    name = lexer_.take_word(kNameLimit + 1);
    if (name.size() > kNameLimit) fail("a record's name is over the limit of 64 KiB");
    name.resize(std::min(name.size(), name.find(kNoBreakSpace)));
    if (name.empty()) name = fmt::format("record{}", records_);
    end_annotation();
    header_line_ = lexer_.line();
    length_ = 0;
    state_ = State::in_sequence;
    member.reader = std::make_unique<Sequence>(*this);
    return member;
  }

 private:
  enum class State { between_records, in_sequence, after_sequence, damaged };

  class Sequence final : public Reader {
   public:
    explicit Sequence(Records& records) noexcept : records_(records) {}

    std::size_t read(std::span<u8> into) override { return records_.read(into); }
    bool wait(std::chrono::milliseconds patience) override {
      return records_.state_ != State::in_sequence || records_.lexer_.wait(patience);
    }

   private:
    Records& records_;
  };

  [[noreturn]] void fail(std::string_view cause) const { fail_at(lexer_.line(), cause); }
  [[noreturn]] static void fail_at(u64 line, std::string_view cause) {
    throw Error(fmt::format("line {}: {}", line, cause));
  }

  void begin_annotation() noexcept {
    if (annotated_) lexer_.begin_recording();
  }

  // Skips the rest of the line.
  void end_annotation() {
    lexer_.skip_line();
    if (!annotated_) return;
    std::string text = lexer_.end_recording();
    const u64 offset = lexer_.offset() - text.size();
    annotated_({std::move(text), lexer_.line(), offset});
  }

  void skip_comment() {
    begin_annotation();
    end_annotation();
  }

  std::size_t read(std::span<u8> into) {
    while (state_ == State::in_sequence) {
      if (const std::size_t count = lexer_.take_residues(into)) {
        length_ += count;
        return count;
      }
      const int byte = lexer_.peek_visible();
      if (byte != Lexer::kEnd && is_residue(byte)) continue;
      if (byte == ';' && mark_ == kFastaMark) {
        skip_comment();
      } else if (ends_sequence(byte)) {
        state_ = State::after_sequence;
      } else {
        state_ = State::damaged;
        fail(complaint_about(byte));
      }
    }
    return 0;
  }

  bool ends_sequence(int byte) {
    if (byte == Lexer::kEnd) return true;
    if (!lexer_.starts_line()) return false;
    if (mark_ == kFastqMark) return byte == '+';
    return byte == kFastaMark || (skip_byte_order_mark() && lexer_.peek_visible() == kFastaMark);
  }

  [[nodiscard]] std::string complaint_about(int byte) const {
    if (mark_ == kFastqMark) {
      return byte_name(byte) + " is no base, and no line with '+' has ended the sequence";
    }
    return byte_name(byte) + " is no base or amino acid; the rest of the record is skipped";
  }

  // Files that were joined have such marks in the middle.
  bool skip_byte_order_mark() {
    for (const int byte : {0xEF, 0xBB, 0xBF}) {
      if (lexer_.peek() != byte) return false;
      lexer_.skip();
    }
    return true;
  }

  void finish_record() {
    std::array<u8, 4096> unread;
    while (read(unread) != 0) {
    }
    if (mark_ == kFastqMark && state_ == State::after_sequence && !lexer_.failed()) {
      skip_qualities();
    }
    if (mark_ == kFastaMark && state_ == State::damaged) {
      do {
        lexer_.skip_line();
      } while (lexer_.peek_visible() != kFastaMark && lexer_.peek() != Lexer::kEnd);
    }
  }

  // They may be wrapped, and begin with any sign, so only their number tells where they end.
  void skip_qualities() {
    if (lexer_.peek() == Lexer::kEnd) fail_at(header_line_, "the record ends before its qualities");
    lexer_.skip_line();
    const u64 first_line = lexer_.line() + 1;
    u64 count = 0;
    while (count < length_ && lexer_.peek_visible() != Lexer::kEnd) count += lexer_.skip_line();
    if (count != length_) {
      fail_at(first_line, fmt::format("the qualities are not as many as the {} bases", length_));
    }
  }

  // Returns false at the end.
  bool find_header() {
    if (mark_ == kFastqMark && state_ == State::damaged) return false;
    while (lexer_.peek_visible() == ';') skip_comment();
    int byte = lexer_.peek();
    if (skip_byte_order_mark()) byte = lexer_.peek_visible();
    if (byte == Lexer::kEnd) return false;
    if (records_ == 0 && (byte == kFastaMark || byte == kFastqMark)) mark_ = byte;
    if (byte == mark_) return true;
    fail(records_ == 0
             ? "neither FASTA nor FASTQ: a record begins with '>' or '@', not " + byte_name(byte)
             : "a record should begin with '@', not " + byte_name(byte));
  }

  Lexer lexer_;
  std::function<void(Annotation)> annotated_;
  int mark_ = Lexer::kEnd;  // that a header begins with
  State state_ = State::between_records;
  u64 records_ = 0;
  u64 header_line_ = 0;
  u64 length_ = 0;  // of the sequence so far
};

}  // namespace

std::unique_ptr<Container> open_records(std::unique_ptr<Reader> reader) {
  return open_annotated_records(std::move(reader), {});
}

std::unique_ptr<Container> open_annotated_records(std::unique_ptr<Reader> reader,
                                                  std::function<void(Annotation)> annotated) {
  return std::make_unique<Records>(std::move(reader), std::move(annotated));
}

}  // namespace statelane::inputs::sequence
