#include "support/oracle.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include "support/utf8.h"

namespace statelane::test {
namespace {

template <class T>
using Owned = std::unique_ptr<T, void (*)(T*)>;
using Starts = std::map<u64, u64>;

Owned<pcre2_code> compile(std::string_view text, Flags flags, u32 options = 0) {
  if (has(flags, Flags::caseless)) options |= PCRE2_CASELESS;
  if (has(flags, Flags::dot_all)) options |= PCRE2_DOTALL;
  if (has(flags, Flags::multi_line)) options |= PCRE2_MULTILINE;
  if (has(flags, Flags::utf8)) options |= PCRE2_UTF;
  if (has(flags, Flags::unicode_classes)) options |= PCRE2_UCP;
  const Owned<pcre2_compile_context> context(pcre2_compile_context_create(nullptr),
                                             pcre2_compile_context_free);
  pcre2_set_newline(context.get(),
                    has(flags, Flags::crlf) ? PCRE2_NEWLINE_ANYCRLF : PCRE2_NEWLINE_LF);
  int error = 0;
  std::size_t offset = 0;
  return {
      pcre2_compile(bytes_of(text).data(), text.size(), options, &error, &offset, context.get()),
      pcre2_code_free};
}

Owned<pcre2_match_data> match_data() {
  return {pcre2_match_data_create(1, nullptr), pcre2_match_data_free};
}

// Fails each match at a callout, so that PCRE2 tries every other way.
int record(pcre2_callout_block* block, void* context) {
  static_cast<Starts*>(context)->emplace(block->current_position, block->start_match);
  return 1;
}

}  // namespace

bool pcre2_accepts(const Pattern& pattern) {
  return compile(pattern.text, pattern.flags) != nullptr;
}

std::optional<Starts> pcre2_starts(const Pattern& pattern, std::string_view input) {
  // Closes any quotation, and any comment of extended mode.
  const auto code =
      compile("(?:" + pattern.text + "\\E(?x)\n)(?C)", pattern.flags,
              PCRE2_NO_AUTO_POSSESS | PCRE2_NO_START_OPTIMIZE | PCRE2_NO_DOTSTAR_ANCHOR);
  if (!code) return std::nullopt;
  const Owned<pcre2_match_context> context(pcre2_match_context_create(nullptr),
                                           pcre2_match_context_free);
  Starts starts;
  pcre2_set_callout(context.get(), record, &starts);
  pcre2_set_match_limit(context.get(), 20'000);
  const int result = pcre2_match(code.get(), bytes_of(input).data(), input.size(), 0, 0,
                                 match_data().get(), context.get());
  if (result != PCRE2_ERROR_NOMATCH) return std::nullopt;
  return starts;
}

std::optional<std::size_t> grapheme_end(std::string_view input, std::size_t at, bool utf8) {
  static const auto in_bytes = compile("\\X", Flags::none, PCRE2_ANCHORED);
  static const auto in_utf8 = compile("\\X", Flags::utf8, PCRE2_ANCHORED | PCRE2_MATCH_INVALID_UTF);
  if (utf8 && utf8::decode(bytes_of(input), at).size == 0) return std::nullopt;
  const auto data = match_data();
  const int result = pcre2_match((utf8 ? in_utf8 : in_bytes).get(), bytes_of(input).data(),
                                 input.size(), at, 0, data.get(), nullptr);
  if (result < 0) return std::nullopt;
  return pcre2_get_ovector_pointer(data.get())[1];
}

}  // namespace statelane::test
