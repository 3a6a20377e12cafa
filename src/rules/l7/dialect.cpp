#include "rules/l7/dialect.h"

#include <fmt/core.h>

#include <charconv>
#include <vector>

#include "statelane/error.h"
#include "support/bytes.h"

namespace statelane::rules::l7 {
namespace {

constexpr std::string_view kOperators = "^$.[()|?+*\\";

struct Symbol {
  u8 byte = 0;
  bool from_hex = false;
  std::size_t position = 0;
};

std::vector<Symbol> symbols_of(std::string_view text) {
  std::vector<Symbol> symbols;
  for (std::size_t at = 0; at < text.size();) {
    u8 byte = text[at];
    bool hex = false;
    if (at + 4 <= text.size() && text.substr(at, 2) == "\\x") {
      const char* end = text.data() + at + 4;
      hex = std::from_chars(end - 2, end, byte, 16).ptr == end;
    }
    if (!hex) byte = text[at];
    if (byte == 0) throw PatternError("a zero byte cannot match: l7-filter removes them", at);
    symbols.push_back({to_lower(byte), hex, at});
    at += hex ? 4 : 1;
  }
  return symbols;
}

std::string literal(u8 byte) {
  const bool plain = is_letter(byte) || (byte >= '0' && byte <= '9') || byte == ' ';
  return plain ? std::string(1, static_cast<char>(byte)) : fmt::format("\\x{:02x}", byte);
}

class Translator {
 public:
  explicit Translator(std::string_view text) : symbols_(symbols_of(text)) {}

  Translation run() && {
    while (at_ < symbols_.size()) {
      const Symbol& symbol = symbols_[at_++];
      if (symbol.from_hex && kOperators.find(symbol.byte) != std::string_view::npos) {
        result_.hidden_operator = result_.hidden_operator.value_or(symbol.position);
      }
      result_.pattern += piece(symbol);
    }
    if (!groups_.empty()) throw PatternError("this ( is not closed", groups_.back());
    return std::move(result_);
  }

 private:
  std::string piece(const Symbol& symbol) {
    const bool could_repeat = repeatable_;
    repeatable_ = std::string_view("(|?+*").find(symbol.byte) == std::string_view::npos;
    switch (symbol.byte) {
      case '?':
      case '+':
      case '*':
        if (!could_repeat) throw PatternError("there is nothing to repeat", symbol.position);
        [[fallthrough]];
      case '|':
      case '.':
        return {static_cast<char>(symbol.byte)};
      case '^':
        return "(?:^)";
      case '$':
        return "(?:\\z)";
      case '(':
        groups_.push_back(symbol.position);
        return "(?:";
      case ')':
        if (groups_.empty()) throw PatternError("this ) closes nothing", symbol.position);
        groups_.pop_back();
        return ")";
      case '[':
        return brackets(symbol.position);
      case '\\':
        if (at_ == symbols_.size()) throw PatternError("it ends in a backslash", symbol.position);
        return literal(symbols_[at_++].byte);
      default:
        return literal(symbol.byte);
    }
  }

  std::string brackets(std::size_t position) {
    std::string text = "[";
    if (is_next('^')) text += static_cast<char>(symbols_[at_++].byte);
    for (const std::size_t first = at_; at_ == first || !is_next(']');) {
      if (at_ == symbols_.size()) throw PatternError("this [ is not closed", position);
      const Symbol& symbol = symbols_[at_++];
      if (symbol.byte != '-' || at_ - 1 == first || at_ == symbols_.size() || is_next(']')) {
        text += literal(symbol.byte);
        continue;
      }
      // A range starts at the symbol before it, even if that ended another.
      const u8 low = symbols_[at_ - 2].byte;
      const u8 high = symbols_[at_++].byte;
      if (low > high) throw PatternError("the range runs backward in lower case", symbol.position);
      if (at_ - first >= 5 && symbols_[at_ - 4].byte == '-') text += literal(low);
      text.append("-").append(literal(high));
    }
    ++at_;
    return text + ']';
  }

  [[nodiscard]] bool is_next(u8 byte) const noexcept {
    return at_ < symbols_.size() && symbols_[at_].byte == byte;
  }

  std::vector<Symbol> symbols_;
  std::size_t at_ = 0;
  bool repeatable_ = false;
  std::vector<std::size_t> groups_;  // the positions of those that are open
  Translation result_;
};

}  // namespace

Translation translate(std::string_view text) { return Translator(text).run(); }

}  // namespace statelane::rules::l7
