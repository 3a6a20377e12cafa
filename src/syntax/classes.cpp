#include "syntax/classes.h"

#include "syntax/escapes.h"
#include "syntax/named_sets.h"

namespace statelane::syntax {
namespace {

// The size of the [:name:] at the cursor, or 0.
std::size_t posix_size(const Cursor& in) {
  const int mark = in.peek(1);
  if (in.peek() != '[' || (mark != ':' && mark != '.' && mark != '=')) return 0;
  for (std::size_t i = 2; in.peek(i + 1) != Cursor::kEnd; ++i) {
    const int c = in.peek(i);
    const int next = in.peek(i + 1);
    if (c == ']' || (c == '[' && next == mark)) break;
    if (c == '\\' && (next == ']' || next == '\\')) ++i;
    if (c == mark && next == ']') {
      if (mark != ':') fail("PCRE syntax has no POSIX collating elements", in.at);
      return i + 2;
    }
  }
  return 0;
}

class ClassReader {
 public:
  explicit ClassReader(Cursor& in) : in_(in), start_(in.at), set_(in.options.utf8) {}

  CharSet read() && {
    if (posix_size(in_) != 0) fail("a POSIX class needs two brackets, as in [[:alpha:]]", start_);
    ++in_.at;
    const bool negated = take('^');
    do {
      read_item();
    } while (!take(']'));
    if (negated) set_.invert();
    return std::move(set_);
  }

 private:
  // Stops at a character that counts.
  void skip_ignored() {
    for (;;) {
      if (in_.done()) fail("missing ] to close the class", start_);
      if (in_.take("\\E")) {
        quoting_ = false;
      } else if (!quoting_ && in_.take("\\Q")) {
        quoting_ = true;
      } else if (quoting_ || !in_.options.extended_classes || !(in_.take(' ') || in_.take('\t'))) {
        return;
      }
    }
  }

  bool take(char mark) {
    skip_ignored();
    return !quoting_ && in_.take(mark);
  }

  void read_item() {
    skip_ignored();
    const std::size_t start = in_.at;
    const auto first = read_member();
    if (!first) return;
    CodeRange range{*first, *first};
    if (take('-')) {
      skip_ignored();
      if (!quoting_ && in_.peek() == ']') {
        set_.add({'-', '-'});
      } else {
        const auto last = read_member();
        if (!last) fail("a range must end in a single character", start);
        if (*last < *first) fail("the range is out of order", start);
        range.last = *last;
      }
    }
    in_.options.caseless ? set_.add_caseless(range) : set_.add(range);
  }

  // Returns a character, or adds a named set.
  std::optional<u32> read_member() {
    if (quoting_) return in_.character();
    if (const std::size_t size = posix_size(in_)) {
      read_posix(size);
      return std::nullopt;
    }
    if (!in_.take('\\')) return in_.character();
    const auto named = read_set_escape(in_);
    if (!named) return read_character_escape(in_);
    set_.add(*named);
    return std::nullopt;
  }

  void read_posix(std::size_t size) {
    const std::string_view name = in_.text.substr(in_.at + 2, size - 4);
    const bool negated = name.starts_with('^');
    auto named = posix_class(name.substr(negated ? 1 : 0), in_.options);
    if (!named) fail("unknown POSIX class", in_.at);
    set_.add(negated ? named->invert() : *named);
    in_.at += size;
  }

  Cursor& in_;
  std::size_t start_;
  CharSet set_;
  bool quoting_ = false;
};

}  // namespace

CharSet read_class(Cursor& in) { return ClassReader(in).read(); }

}  // namespace statelane::syntax
