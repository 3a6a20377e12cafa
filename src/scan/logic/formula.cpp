#include "scan/logic/formula.h"

#include <algorithm>
#include <charconv>
#include <utility>

#include "statelane/error.h"

namespace statelane::scan {
namespace {

// Dijkstra's shunting yard.
class FormulaParser {
 public:
  explicit FormulaParser(std::string_view text) : text_(text) {}

  std::vector<Term> parse() && {
    read_operand();
    while (skip_blanks()) {
      if (text_[at_] == ')') {
        close_bracket();
      } else {
        read_operator();
        read_operand();
      }
    }
    emit_down_to(Term::Kind::either);
    if (!waiting_.empty()) throw PatternError("this ( is never closed", waiting_.back().position);
    return std::move(terms_);
  }

 private:
  // Returns false at the end of the text.
  bool skip_blanks() {
    at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size());
    return at_ < text_.size();
  }

  void read_operand() {
    for (; skip_blanks() && (text_[at_] == '!' || text_[at_] == '('); ++at_) {
      waiting_.push_back({text_[at_] == '!' ? Term::Kind::negation : Term::Kind::bracket, 0, at_});
    }
    u32 id = 0;
    const auto read = std::from_chars(text_.data() + at_, text_.data() + text_.size(), id);
    if (read.ec == std::errc::result_out_of_range) throw PatternError("this id is too large", at_);
    if (read.ec != std::errc{}) throw PatternError("expected a pattern's id, ! or (", at_);
    terms_.push_back({Term::Kind::operand, id, at_});
    at_ = read.ptr - text_.data();
  }

  void read_operator() {
    if (text_[at_] != '&' && text_[at_] != '|') throw PatternError("expected &, | or )", at_);
    const Term::Kind kind = text_[at_] == '&' ? Term::Kind::both : Term::Kind::either;
    emit_down_to(kind);
    waiting_.push_back({kind, 0, at_++});
  }

  void close_bracket() {
    emit_down_to(Term::Kind::either);
    if (waiting_.empty()) throw PatternError("this ) closes nothing", at_);
    waiting_.pop_back();
    ++at_;
  }

  void emit_down_to(Term::Kind loosest) {
    for (; !waiting_.empty() && waiting_.back().kind >= loosest; waiting_.pop_back()) {
      terms_.push_back(waiting_.back());
    }
  }

  std::string_view text_;
  std::size_t at_ = 0;
  std::vector<Term> terms_;
  std::vector<Term> waiting_;
};

}  // namespace

std::vector<Term> parse_formula(std::string_view text) { return FormulaParser(text).parse(); }

}  // namespace statelane::scan
