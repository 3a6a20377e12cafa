#include "syntax/builder.h"

#include "syntax/char_set.h"
#include "syntax/unicode/properties.h"

namespace statelane::syntax {
namespace {

bool has_case_beyond_ascii(u32 code) {
  // The Kelvin sign and the long s.
  if (code < 0x80) return to_lower(code) == 'k' || to_lower(code) == 's';
  return unicode::next_case(code) != code;
}

}  // namespace

Builder::Builder(Forest& forest) : forest_(forest) {
  nodes_.reserve(64);
  text_.reserve(256);
}

void Builder::push(Node node) {
  flush();
  nodes_.push_back(node);
}

void Builder::push_character(u32 code, const Options& options) {
  if (!options.utf8) {
    push_byte(code, options.caseless);
  } else if (options.caseless && has_case_beyond_ascii(code)) {
    push(CharSet(true).add_caseless({code, code}).node(forest_));
  } else {
    const auto bytes = utf8::encode(code);
    for (const u8 byte : Bytes(bytes).first(utf8::size_of(code))) push_byte(byte, options.caseless);
    last_size_ = utf8::size_of(code);
  }
}

Node Builder::pop() {
  if (text_.empty()) {
    const Node node = nodes_.back();
    nodes_.pop_back();
    return node;
  }
  const Node node = forest_.text(bytes_of(text_).last(last_size_), caseless_);
  text_.resize(text_.size() - last_size_);
  flush();
  return node;
}

std::size_t Builder::mark() {
  flush();
  return nodes_.size();
}

void Builder::reduce(Kind kind, std::size_t mark) {
  flush();
  const Node node = forest_.list(kind, above(mark));
  nodes_.resize(mark);
  nodes_.push_back(node);
}

void Builder::flush() {
  if (text_.empty()) return;
  nodes_.push_back(forest_.text(bytes_of(text_), caseless_));
  text_.clear();
}

}  // namespace statelane::syntax
