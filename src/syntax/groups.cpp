#include "syntax/groups.h"

#include <algorithm>
#include <array>

namespace statelane::syntax {
namespace {

using Type = Opening::Type;

struct Spelling {
  std::string_view text;
  Kind kind;
  u8 mode;
};

constexpr auto kWrappers = std::to_array<Spelling>({
    {"?=", Kind::look, 0},
    {"?!", Kind::look, kNegated},
    {"?<=", Kind::look, kBehind},
    {"?<!", Kind::look, kBehind | kNegated},
    {"?>", Kind::atomic, 0},
    {"*pla:", Kind::look, 0},
    {"*nla:", Kind::look, kNegated},
    {"*plb:", Kind::look, kBehind},
    {"*nlb:", Kind::look, kBehind | kNegated},
    {"*positive_lookahead:", Kind::look, 0},
    {"*negative_lookahead:", Kind::look, kNegated},
    {"*positive_lookbehind:", Kind::look, kBehind},
    {"*negative_lookbehind:", Kind::look, kBehind | kNegated},
    {"*atomic:", Kind::atomic, 0},
});

// Matched against the whole name, with a space on each side.
constexpr std::string_view kVerbs = " ACCEPT COMMIT F FAIL MARK PRUNE SKIP THEN ";
constexpr std::string_view kOtherStarred =
    " ANY ANYCRLF BSR_ANYCRLF BSR_UNICODE CR CRLF LF NUL LIMIT_DEPTH LIMIT_HEAP LIMIT_MATCH"
    " LIMIT_RECURSION NOTEMPTY NOTEMPTY_ATSTART NO_AUTO_POSSESS NO_DOTSTAR_ANCHOR NO_JIT"
    " NO_START_OPT asr atomic_script_run napla naplb non_atomic_positive_lookahead"
    " non_atomic_positive_lookbehind script_run sr ";

[[noreturn]] void refuse_starred(Cursor& in, std::size_t start) {
  const std::size_t first = in.at;
  while (kWordBytes.has(in.peek())) ++in.at;
  const std::string name = in.since(first);
  const auto among = [&](std::string_view list) {
    return list.find(' ' + name + ' ') != std::string_view::npos;
  };
  if (name.empty() && in.peek() == ':') unsupported("the backtracking verb (*MARK)", start);
  if (among(kVerbs)) unsupported("the backtracking verb (*" + name + ")", start);
  if (among(kOtherStarred)) unsupported("(*" + name + ")", start);
  if (among(" UTF UTF8 UCP ")) fail("(*" + name + ") must start the pattern", start);
  fail("unknown verb after (*", start);
}

// The cursor is past "(?".
void refuse_unsupported(const Cursor& in, std::size_t start) {
  const bool signed_number = (in.peek() == '-' || in.peek() == '+') && is_digit(in.peek(1));
  if (is_digit(in.peek()) || signed_number || in.sees("R)") || in.sees("&") || in.sees("P>")) {
    unsupported("recursion", start);
  }
  if (in.sees("(")) unsupported("a conditional group", start);
  if (in.sees("C")) unsupported("a callout", start);
  if (in.sees("*") || in.sees("<*")) unsupported("non-atomic look-around", start);
  if (in.sees("{") || in.sees("?{")) fail("PCRE syntax has no embedded code", start);
}

void read_option(Cursor& in, bool value) {
  Options& options = in.options;
  if (in.take('i')) {
    options.caseless = value;
  } else if (in.take('m')) {
    options.multi_line = value;
  } else if (in.take('n')) {
    options.named_only = value;
  } else if (in.take('s')) {
    options.dot_all = value;
  } else if (in.take('x')) {
    options.extended = value;
    options.extended_classes = false;
    while (in.take('x')) options.extended_classes = value;
  } else if (in.take('J')) {
    options.shared_names = value;
  } else if (in.take('U')) {
    options.ungreedy = value;
  } else {
    fail("unknown option after (?", in.at);
  }
}

Opening read_options(Cursor& in, std::size_t start) {
  const bool reset = in.take('^');
  if (reset) {
    Options& options = in.options;
    options.caseless = options.multi_line = options.named_only = options.dot_all = false;
    options.extended = options.extended_classes = false;
  }
  for (bool value = true; !in.done();) {
    if (in.take(':')) return {Type::plain};
    if (in.take(')')) return {Type::options};
    if (value && !reset && in.take('-')) {
      value = false;
    } else {
      read_option(in, value);
    }
  }
  fail("missing ) to close the group", start);
}

Opening capture(Cursor& in, Captures& captures, std::string_view name) {
  return {Type::wrapped, {.kind = Kind::group, .count = captures.open(in, name)}};
}

}  // namespace

void read_leading_options(Cursor& in) {
  for (;;) {
    if (in.take("(*UTF8)") || in.take("(*UTF)")) {
      in.options.utf8 = true;
    } else if (in.take("(*UCP)")) {
      in.options.unicode_classes = true;
    } else {
      return;
    }
  }
}

Opening read_opening(Cursor& in, Captures& captures) {
  const std::size_t start = in.at++;
  if (in.peek() != '?' && in.peek() != '*') {
    return in.options.named_only ? Opening{} : capture(in, captures, {});
  }
  if (in.take("?:")) return {};
  for (const Spelling& wrapper : kWrappers) {
    if (in.take(wrapper.text)) return {Type::wrapped, {.kind = wrapper.kind, .mode = wrapper.mode}};
  }
  if (in.take('*')) refuse_starred(in, start);
  ++in.at;
  refuse_unsupported(in, start);
  if (in.take('|')) return {Type::branch_reset};
  if (in.take('<') || in.take("P<")) return capture(in, captures, read_name(in, '>'));
  if (in.take('\'')) return capture(in, captures, read_name(in, '\''));
  if (in.take("P=")) return {Type::reference, captures.read_named_reference(in, ')', start)};
  return read_options(in, start);
}

}  // namespace statelane::syntax
