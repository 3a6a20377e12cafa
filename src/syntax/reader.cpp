#include "syntax/reader.h"

#include <algorithm>

#include "syntax/classes.h"
#include "syntax/escapes.h"
#include "syntax/named_sets.h"
#include "syntax/rewrites.h"

namespace statelane::syntax {
namespace {

// Reads nothing if there is no quantifier: `{,2}` and `{a}` are text.
std::optional<Node> read_quantifier(Cursor& in) {
  const auto repeat = [](u32 min, u32 max) {
    return Node{.kind = Kind::repeat, .count = min, .max = max};
  };
  const std::size_t start = in.at;
  if (in.take('*')) return repeat(0, kUnbounded);
  if (in.take('+')) return repeat(1, kUnbounded);
  if (in.take('?')) return repeat(0, 1);
  if (!in.take('{')) return std::nullopt;
  const auto min = in.number();
  const auto max = in.take(',') ? in.number() : min;
  if (!min || !in.take('}')) {
    in.at = start;
    return std::nullopt;
  }
  if (std::max(*min, max.value_or(0)) > kMaxRepeat) {
    fail("a repeat count is above " + std::to_string(kMaxRepeat), start);
  }
  if (max && *max < *min) fail("the repeat counts are out of order", start);
  return repeat(*min, max.value_or(kUnbounded));
}

bool is_pattern_space(u32 code) {
  return (code >= '\t' && code <= '\r') || code == ' ' || code == 0x85 || (code | 1) == 0x200F ||
         (code | 1) == 0x2029;
}

}  // namespace

Reader::Reader(const Cursor& start, Captures& captures, Forest& forest)
    : in_(start),
      captures_(captures),
      forest_(forest),
      builder_(forest),
      frames_(builder_.arena()),
      behind_(builder_.arena()) {
  frames_.reserve(8);
}

Node Reader::read() {
  frames_.emplace_back();
  for (skip_ignored(); !in_.done(); skip_ignored()) read_item();
  if (frames_.size() > 1) fail("missing ) to close the group", frames_.back().position);
  end_branch();
  builder_.reduce(Kind::choice, 0);
  return builder_.pop();
}

void Reader::skip_ignored() {
  for (;;) {
    if (in_.take("\\E")) {
      quoting_ = false;
      continue;
    }
    if (quoting_) return;
    if (in_.take("\\Q")) {
      quoting_ = true;
    } else if (in_.sees("(?#")) {
      const std::size_t end = in_.text.find(')', in_.at);
      if (end == std::string_view::npos) fail("missing ) to close the comment", in_.at);
      in_.at = end + 1;
    } else if (!in_.options.extended || !skip_extended()) {
      return;
    }
  }
}

bool Reader::skip_extended() {
  if (in_.take('#')) {
    const std::string_view newlines = in_.options.crlf ? "\r\n" : "\n";
    in_.at = std::min(in_.text.find_first_of(newlines, in_.at), in_.text.size());
    return true;
  }
  const std::size_t start = in_.at;
  if (!in_.done() && is_pattern_space(in_.character())) return true;
  in_.at = start;
  return false;
}

// Most of a signature or a word is letters, digits and `\xHH`, which mean the same under any
// option.
bool Reader::read_plain_text() {
  const std::size_t start = in_.at;
  for (;;) {
    const int c = in_.peek();
    if (is_letter(c) || is_digit(c)) {
      ++in_.at;
      push_character(c);
    } else if (c == '\\' && in_.peek(1) == 'x' && in_.digit(2) < 16 && in_.digit(3) < 16) {
      push_character(16 * in_.digit(2) + in_.digit(3));
      in_.at += 4;
    } else {
      return in_.at != start;
    }
  }
}

void Reader::read_item() {
  if (quoting_) return push_character(in_.character());
  if (read_plain_text()) return;
  const std::size_t start = in_.at;
  if (const auto repeat = read_quantifier(in_)) return read_repeat(*repeat, start);
  if (in_.peek() == '(') return open_group();
  if (in_.peek() == '[') return read_bracket();
  switch (const u32 code = in_.character()) {
    case '\\':
      return read_escape();
    case '|':
      return next_branch();
    case ')':
      return close_group();
    case '^':
      return push(caret(in_.options), false);
    case '$':
      return push(dollar(in_.options, forest_), false);
    case '.':
      if (in_.options.dot_all) return push(CharSet(in_.options.utf8).invert());
      return push(not_newline(in_.options));
    default:
      return push_character(code);
  }
}

void Reader::read_bracket() {
  const bool word_start = in_.take("[[:<:]]");
  if (!word_start && !in_.take("[[:>:]]")) return push(read_class(in_));
  push(word_boundary(false, in_.options, forest_));
  push(look_for_word(word_start ? 0 : kBehind, in_.options, forest_));
}

void Reader::read_escape() {
  if (const auto position = read_position_escape()) return push(*position, false);
  if (const auto item = read_item_escape()) return push(*item);
  if (auto set = read_set_escape(in_)) return push(std::move(*set));
  push_character(read_character_escape(in_));
}

std::optional<Node> Reader::read_position_escape() {
  if (in_.take('G')) {
    has_previous_end_ = true;
    return assertion_node(Assertion::text_start);
  }
  if (in_.take('A')) return assertion_node(Assertion::text_start);
  if (in_.take('z')) return assertion_node(Assertion::text_end);
  if (in_.take('Z')) return last_line_end(in_.options, forest_);
  if (in_.take('b')) return word_boundary(false, in_.options, forest_);
  if (in_.take('B')) return word_boundary(true, in_.options, forest_);
  if (!in_.take('K')) return std::nullopt;
  if (frames_.back().in_look) fail("\\K cannot stand in look-around", in_.at - 2);
  return Node{.kind = Kind::keep};
}

std::optional<Node> Reader::read_item_escape() {
  const std::size_t start = in_.at - 1;
  if (in_.take('R')) return line_break(in_.options, forest_);
  if (in_.take('X')) return Node{.kind = Kind::grapheme};
  if (in_.take('C')) {
    if (in_.options.utf8 && frames_.back().in_look_behind) {
      fail("\\C cannot stand in a look-behind in UTF-8 mode", start);
    }
    return forest_.byte_class(ByteSet::all());
  }
  if (!in_.sees("N{U+") && in_.take('N')) {
    Cursor ahead = in_;
    if (in_.peek() == '{' && !read_quantifier(ahead)) fail("\\N{name} is not PCRE syntax", start);
    return not_newline(in_.options).node(forest_);
  }
  return captures_.read_reference(in_);
}

void Reader::read_repeat(Node repeat, std::size_t start) {
  if (!repeatable_) fail("nothing to repeat", start);
  skip_ignored();
  const bool possessive = !quoting_ && in_.take('+');
  if (!possessive && (!quoting_ && in_.take('?')) != in_.options.ungreedy) repeat.mode = kLazy;
  repeat = forest_.wrap(repeat, builder_.pop());
  push(possessive ? forest_.wrap({.kind = Kind::atomic}, repeat) : repeat, false);
}

void Reader::open_group() {
  Frame frame{.outer = in_.options, .position = in_.at, .groups_before = captures_.latest()};
  frame.opening = read_opening(in_, captures_);
  const Node& node = frame.opening.node;
  repeatable_ = false;
  if (frame.opening.type == Opening::Type::options) return;
  if (frame.opening.type == Opening::Type::reference) return push(node);
  if (frames_.size() > kMaxNesting) {
    fail("groups are nested more than " + std::to_string(kMaxNesting) + " deep", frame.position);
  }
  const bool look = node.kind == Kind::look;
  frame.in_look = look || frames_.back().in_look;
  frame.in_look_behind = look ? (node.mode & kBehind) != 0 : frames_.back().in_look_behind;
  frame.first_branch = frame.first_item = builder_.mark();
  frames_.push_back(frame);
}

void Reader::end_branch() {
  Frame& frame = frames_.back();
  builder_.reduce(Kind::sequence, frame.first_item);
  if (frame.opening.node.kind == Kind::look && frame.in_look_behind) {
    behind_.push_back({builder_.above(frame.first_item).front(), frame.position});
  }
  frame.first_item = builder_.mark();
  frame.groups_after = std::max(frame.groups_after, captures_.latest());
}

void Reader::next_branch() {
  end_branch();
  const Frame& frame = frames_.back();
  if (frame.opening.type == Opening::Type::branch_reset) captures_.set_latest(frame.groups_before);
  repeatable_ = false;
}

void Reader::close_group() {
  if (frames_.size() == 1) fail("this ) closes no group", in_.at - 1);
  end_branch();
  const Frame& frame = frames_.back();
  builder_.reduce(Kind::choice, frame.first_branch);
  const Node body = builder_.pop();
  const bool wrapped = frame.opening.type == Opening::Type::wrapped;
  push(wrapped ? forest_.wrap(frame.opening.node, body) : body);
  captures_.set_latest(frame.groups_after);
  in_.options = frame.outer;
  frames_.pop_back();
}

void Reader::push(Node node, bool repeatable) {
  builder_.push(node);
  repeatable_ = repeatable;
}

void Reader::push(CharSet set) {
  const auto only = set.only();
  if (!only) return push(set.node(forest_));
  // `[.]` is text. The set has been folded already.
  Options exact = in_.options;
  exact.caseless = exact.caseless && *only < 0x80 && !is_letter(*only);
  builder_.push_character(*only, exact);
  repeatable_ = true;
}

void Reader::push_character(u32 code) {
  builder_.push_character(code, in_.options);
  repeatable_ = true;
}

}  // namespace statelane::syntax
