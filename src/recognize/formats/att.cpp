#include "recognize/formats/att.h"

#include <fmt/core.h>

#include <charconv>
#include <limits>

#include "recognize/formats/fields.h"
#include "recognize/formats/tokens.h"
#include "support/utf8.h"

namespace statelane::recognize {
namespace {

class AttReader {
 public:
  explicit AttReader(const AttText& text) : text_(text), line_(text.arcs, text.arcs_name) {
    if (!text.symbols.empty()) content_.names = SymbolTable::parse(text.symbols, text.symbols_name);
    survey();
  }

  AttContent read() {
    ArcList& list = content_.arcs;
    if (!line_.next()) throw Error(text_.arcs_name + ": it holds no state");
    list.initials = {line_.number(0, "a state")};
    do {
      read_line();
    } while (line_.next());
    if (!text_.initials.empty()) choose_initials();
    content_.tokens = text_.tokens.value_or(content_.tokens);
    if (content_.tokens == Tokens::bytes && content_.names.empty()) {
      for (ArcList::Arc& arc : list.arcs) {
        if (arc.symbol == kLabelOfZero) arc.symbol = 0;
      }
    }
    return std::move(content_);
  }

 private:
  // What one line means depends on the others.
  void survey() {
    for (FieldReader line(text_.arcs, text_.arcs_name); line.next();) {
      if (line.size() < 3) continue;
      acceptor_ |= line.size() == 3;
      // A number that is negative or too large is a fault, and no name.
      const std::string_view digits =
          line[2].substr(line[2].size() > 1 && line[2][0] == '-' ? 1 : 0);
      numbered_ &= digits.find_first_not_of("0123456789") == std::string_view::npos;
    }
  }

  void read_line() {
    const std::size_t most = acceptor_ ? 4 : 5;
    if (line_.size() > most) {
      line_.refuse(most, acceptor_ ? "an acceptor's arc is two states, a label and perhaps a "
                                     "weight, but {} follows them"
                                   : "an arc is two states, two labels and perhaps a weight, but "
                                     "{} follows them");
    }
    const u32 from = line_.number(0, "a state");
    if (line_.size() <= 2) {
      if (line_.size() == 1 || !is_infinite(1)) content_.arcs.finals.push_back(from);
      return;
    }
    const ArcList::Arc arc{from, line_.number(1, "a state"), symbol()};
    if (line_.size() < most || !is_infinite(most - 1)) content_.arcs.arcs.push_back(arc);
  }

  [[nodiscard]] bool is_infinite(std::size_t field) const {
    const std::string_view text = line_[field];
    double weight = 0;
    if (std::from_chars(text.begin(), text.end(), weight).ptr != text.end()) {
      line_.refuse(field, field == 1 ? "a final state's weight is a number, not {}; an arc has "
                                       "three fields"
                                     : "a weight is a number, not {}");
    }
    return weight == std::numeric_limits<double>::infinity();
  }

  std::optional<u32> symbol() {
    const bool named = !text_.symbols.empty() || !numbered_;
    const u32 label = named ? named_label() : line_.number(2, "a label");
    if (label == 0) return std::nullopt;
    Tokens kind = label <= kLabelOfZero ? Tokens::bytes : Tokens::words;
    if (named) {
      kind = kind_of_name(line_[2]);
    } else if (kind == Tokens::words && text_.tokens == Tokens::characters &&
               label <= utf8::kLastCodePoint) {
      kind = Tokens::characters;
    }
    if (text_.tokens && kind > *text_.tokens) {
      line_.refuse(2, text_.tokens == Tokens::bytes ? "the label {} is not one byte"
                                                    : "the label {} is not one character");
    }
    content_.tokens = std::max(content_.tokens, kind);
    return label;
  }

  u32 named_label() {
    const std::string_view name = line_[2];
    SymbolTable& names = content_.names;
    if (const std::optional<u32> label = names.find(name)) return *label;
    if (!text_.symbols.empty()) line_.refuse(2, "the label {} is not in the symbol table");
    if (name == "<eps>" || name == "<epsilon>" || name == "@0@") return 0;
    const auto label = static_cast<u32>(names.by_name().size() + 1);
    names.add(name, label);
    return label;
  }

  void choose_initials() {
    ArcList& list = content_.arcs;
    std::vector<u32> known = list.finals;
    known.push_back(list.initials.front());
    for (const ArcList::Arc& arc : list.arcs) known.insert(known.end(), {arc.from, arc.to});
    std::ranges::sort(known);
    for (const u32 state : text_.initials) {
      if (std::ranges::binary_search(known, state)) continue;
      throw Error(fmt::format("{}: it has no state {} to begin in", text_.arcs_name, state));
    }
    list.initials = text_.initials;
  }

  const AttText& text_;
  FieldReader line_;
  AttContent content_;
  bool acceptor_ = false;  // an arc has three fields, so a fourth is a weight
  bool numbered_ = true;
};

}  // namespace

AttContent read_att(const AttText& text) { return AttReader(text).read(); }

}  // namespace statelane::recognize
