#include "syntax/rewrites.h"

#include <initializer_list>

#include "syntax/named_sets.h"

namespace statelane::syntax {
namespace {

Node sequence(Forest& forest, std::initializer_list<Node> nodes) {
  return forest.list(Kind::sequence, nodes);
}

Node choice(Forest& forest, std::initializer_list<Node> nodes) {
  return forest.list(Kind::choice, nodes);
}

Node look(Forest& forest, u8 mode, Node child) {
  return forest.wrap({.kind = Kind::look, .mode = mode}, child);
}

Node text(Forest& forest, std::string_view bytes) { return forest.text(bytes_of(bytes), false); }

}  // namespace

Node caret(const Options& options) {
  if (!options.multi_line) return assertion_node(Assertion::text_start);
  return assertion_node(options.crlf ? Assertion::crlf_line_start : Assertion::line_start);
}

Node dollar(const Options& options, Forest& forest) {
  if (!options.multi_line) return last_line_end(options, forest);
  return assertion_node(options.crlf ? Assertion::crlf_line_end : Assertion::line_end);
}

Node last_line_end(const Options& options, Forest& forest) {
  if (!options.crlf) return assertion_node(Assertion::last_line_end);
  // (?m:$)(?=\r?\Z), where \Z knows only LF.
  const Node cr = forest.wrap({.kind = Kind::repeat, .max = 1}, text(forest, "\r"));
  const Node rest = sequence(forest, {cr, assertion_node(Assertion::last_line_end)});
  return sequence(forest, {assertion_node(Assertion::crlf_line_end), look(forest, 0, rest)});
}

Node word_boundary(bool negated, const Options& options, Forest& forest) {
  if (!options.unicode_classes) {
    return assertion_node(negated ? Assertion::not_word_boundary : Assertion::word_boundary);
  }
  const Node word = shorthand('w', options).node(forest);
  const Node word_next = look(forest, 0, word);
  const Node other_next = look(forest, kNegated, word);
  return choice(forest,
                {sequence(forest, {look(forest, kBehind, word), negated ? word_next : other_next}),
                 sequence(forest, {look(forest, kBehind | kNegated, word),
                                   negated ? other_next : word_next})});
}

Node look_for_word(u8 mode, const Options& options, Forest& forest) {
  return look(forest, mode, shorthand('w', options).node(forest));
}

Node line_break(const Options& options, Forest& forest) {
  CharSet others(options.utf8, ByteSet::range('\n', '\f').add(0x85));
  const Node lone_cr =
      sequence(forest, {text(forest, "\r"), look(forest, kNegated, text(forest, "\n"))});
  return choice(forest, {text(forest, "\r\n"), lone_cr, others.add({0x2028, 0x2029}).node(forest)});
}

}  // namespace statelane::syntax
