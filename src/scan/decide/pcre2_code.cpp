#include "scan/decide/pcre2_code.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <string>

#include "statelane/error.h"
#include "syntax/settings.h"

namespace statelane::scan {
namespace {

using Code = Pcre2Pointer<pcre2_code, pcre2_code_free>;
using Kind = Pcre2Item::Kind;

// Leads every alternative to one end. The \E closes an open \Q; the line end closes a comment, and
// is ignored after (?x) if there was none.
std::string in_one_group(const std::string& text) {
  const std::size_t size = syntax::settings_size(text);
  std::string settings = text.substr(0, size);
  // Hyperscan's name for it.
  for (std::size_t at = 0; (at = settings.find("(*UTF8)", at)) != std::string::npos;) {
    settings.replace(at, 7, "(*UTF)");
  }
  return settings + "(?:" + text.substr(size) + "\\E(?x)\r\n)";
}

u32 options_of(std::string_view text, Flags flags) {
  // The optimisations would skip ways of matching. With ALT_CIRCUMFLEX, PCRE2 leaves it to the
  // callback whether a newline is the input's last byte.
  u32 options = PCRE2_ANCHORED | PCRE2_AUTO_CALLOUT | PCRE2_NO_AUTO_POSSESS |
                PCRE2_NO_START_OPTIMIZE | PCRE2_ALT_CIRCUMFLEX;
  if (has(flags, Flags::caseless)) options |= PCRE2_CASELESS;
  if (has(flags, Flags::dot_all)) options |= PCRE2_DOTALL;
  if (has(flags, Flags::multi_line)) options |= PCRE2_MULTILINE;
  if (has(flags, Flags::utf8)) options |= PCRE2_UTF;
  if (has(flags, Flags::unicode_classes)) options |= PCRE2_UCP;
  // \C would leave PCRE2 inside a character, from where it may read past the input.
  const bool utf8 =
      has(flags, Flags::utf8) ||
      text.substr(0, syntax::settings_size(text)).find("(*UTF)") != std::string_view::npos;
  if (utf8) options |= PCRE2_NEVER_BACKSLASH_C;
  return options;
}

[[noreturn]] void refuse(int error, std::size_t position) {
  if (error == PCRE2_ERROR_HEAP_FAILED) throw std::bad_alloc();
  std::array<PCRE2_UCHAR, 256> message{};
  pcre2_get_error_message(error, message.data(), message.size());
  throw PatternError(std::string("PCRE2 must decide this pattern, and refuses it: ") +
                         reinterpret_cast<const char*>(message.data()),
                     position, PatternError::Kind::unsupported);
}

// `text` is what `pattern` has been turned into.
Code compile(const std::string& text, const Pattern& pattern) {
  constexpr u32 kNesting = 300;  // our parser's limit, and room for the groups added here
  constexpr std::size_t kOpening = 3;
  // The positions that the callback is given have 16 bits.
  if (text.size() > 0xFFFF) refuse(PCRE2_ERROR_PATTERN_TOO_LARGE, 0);
  const auto context = own<pcre2_compile_context_free>(pcre2_compile_context_create(nullptr));
  pcre2_set_newline(context.get(),
                    has(pattern.flags, Flags::crlf) ? PCRE2_NEWLINE_ANYCRLF : PCRE2_NEWLINE_LF);
  pcre2_set_bsr(context.get(), PCRE2_BSR_UNICODE);
  pcre2_set_parens_nest_limit(context.get(), kNesting);
  int error = 0;
  PCRE2_SIZE position = 0;
  Code code(pcre2_compile(bytes_of(text).data(), text.size(), options_of(text, pattern.flags),
                          &error, &position, context.get()));
  if (!code) refuse(error, std::min(position - std::min(position, kOpening), pattern.text.size()));
  return code;
}

// A quoted ^ or $ passes for the anchor. That does no harm: where the callback vetoes an anchor,
// the next byte is a newline or missing.
Kind kind_of(std::string_view item) {
  if (item.starts_with('^')) return Kind::circumflex;
  if (item.starts_with('$')) return Kind::dollar;
  if (item.starts_with("(?P=")) return Kind::backreference;
  if (item.size() < 2 || item[0] != '\\') return Kind::other;
  switch (item[1]) {
    case 'A':
      return Kind::text_start;
    case 'G':
      return Kind::previous_end;
    case 'z':
      return Kind::text_end;
    case 'Z':
      return Kind::last_line_end;
    case 'X':
      return Kind::grapheme;
    case 'g':
    case 'k':
      return Kind::backreference;
    default:
      return item[1] >= '1' && item[1] <= '9' ? Kind::backreference : Kind::other;
  }
}

// The n of a closing {n} or {n,m}. It only weighs work, so a guess will do.
u16 least_repeats(std::string_view item) {
  const std::size_t brace = item.rfind('{');
  const bool names_a_code = brace == 2 && (item.starts_with("\\x") || item.starts_with("\\o"));
  u16 least = 1;
  if (brace != std::string_view::npos && !names_a_code) {
    std::from_chars(item.data() + brace + 1, item.data() + item.size(), least);
  }
  return least;
}

std::vector<Pcre2Item> items_of(const pcre2_code* code, std::string_view text) {
  struct Listing {
    std::string_view text;
    std::vector<Pcre2Item> items;
  } listing{text, std::vector<Pcre2Item>(text.size() + 1)};
  const auto note = [](pcre2_callout_enumerate_block* block, void* data) {
    auto& to = *static_cast<Listing*>(data);
    const std::string_view item = to.text.substr(block->pattern_position, block->next_item_length);
    to.items[block->pattern_position] = {kind_of(item), least_repeats(item)};
    return 0;
  };
  pcre2_callout_enumerate(code, note, &listing);
  listing.items.back() = {Kind::end_of_pattern};
  return std::move(listing.items);
}

// PCRE2's \G would hold at every start that is tried. A repeated \X can take quadratic time
// without calling back, which a repeated group cannot.
std::string rewritten(std::string text, const std::vector<Pcre2Item>& items) {
  for (std::size_t at = text.size(); at-- > 0;) {
    if (items[at].kind == Kind::previous_end) text.replace(at, 2, "(?C1)");
    if (items[at].kind == Kind::grapheme) text.replace(at, 2, "(?:\\X)");
  }
  return text;
}

u32 info(const pcre2_code* code, u32 what) {
  u32 value = 0;
  pcre2_pattern_info(code, what, &value);
  return value;
}

}  // namespace

Pcre2Code::Pcre2Code(const Pattern& pattern) {
  const std::string text = in_one_group(pattern.text);
  code = compile(text, pattern);
  items = items_of(code.get(), text);
  if (const std::string changed = rewritten(text, items); changed != text) {
    code = compile(changed, pattern);
    items = items_of(code.get(), changed);
  }
  utf8 = (info(code.get(), PCRE2_INFO_ALLOPTIONS) & PCRE2_UTF) != 0;
  crlf = info(code.get(), PCRE2_INFO_NEWLINE) == PCRE2_NEWLINE_ANYCRLF;
}

}  // namespace statelane::scan
