// One pattern to the tree that is scanned for, and what a database must know about it.
#pragma once

#include <string_view>

#include "scan/database/format.h"
#include "syntax/facts.h"
#include "syntax/forest.h"

namespace statelane::scan {

struct Lowered {
  syntax::Node root;
  syntax::Facts facts;
  u16 traits = Rule::kUnscanned;
  std::string_view cannot_stream;  // the cause, or empty
};

class Lowerer {
 public:
  explicit Lowerer(syntax::Forest& forest) : forest_(forest) {}

  // Stores all of the tree but its root. Throws PatternError.
  [[nodiscard]] Lowered lower(const Pattern& pattern);

 private:
  syntax::Forest& forest_;
  syntax::Forest parsed_;
};

}  // namespace statelane::scan
