#include "greedy/oracle.h"

namespace statelane::test {

std::string written(std::span<const scan::Span> spans) {
  std::string text = "[";
  for (const scan::Span span : spans) {
    if (text.size() > 1) text += ' ';
    text += span.start == scan::kNowhere
                ? "-"
                : std::to_string(span.start) + "-" + std::to_string(span.end);
  }
  return text + "]";
}

Oracle::Oracle(const Pattern& pattern) {
  // These optimisations are not meant to change a match, but in some releases they do.
  u32 options = PCRE2_NO_START_OPTIMIZE | PCRE2_NO_AUTO_POSSESS | PCRE2_NO_DOTSTAR_ANCHOR;
  if (has(pattern.flags, Flags::caseless)) options |= PCRE2_CASELESS;
  if (has(pattern.flags, Flags::dot_all)) options |= PCRE2_DOTALL;
  if (has(pattern.flags, Flags::multi_line)) options |= PCRE2_MULTILINE;
  if (has(pattern.flags, Flags::utf8)) options |= PCRE2_UTF;
  if (has(pattern.flags, Flags::unicode_classes)) options |= PCRE2_UCP;
  int error = 0;
  PCRE2_SIZE position = 0;
  code_.reset(pcre2_compile(bytes_of(pattern.text).data(), pattern.text.size(), options, &error,
                            &position, nullptr));
}

std::optional<std::string> Oracle::matches(std::string_view input) const {
  if (!code_) return std::nullopt;
  const auto data =
      scan::own<pcre2_match_data_free>(pcre2_match_data_create_from_pattern(code_.get(), nullptr));
  const auto context = scan::own<pcre2_match_context_free>(pcre2_match_context_create(nullptr));
  pcre2_set_match_limit(context.get(), 200'000);
  const PCRE2_SIZE* offsets = pcre2_get_ovector_pointer(data.get());
  std::vector<scan::Span> spans(pcre2_get_ovector_count(data.get()));
  std::string all;
  u32 options = 0;
  for (std::size_t at = 0;; at = spans.front().end) {
    const int result = pcre2_match(code_.get(), bytes_of(input).data(), input.size(), at, options,
                                   data.get(), context.get());
    if (result == PCRE2_ERROR_NOMATCH) return all;
    if (result < 0) return std::nullopt;
    for (std::size_t i = 0; i < spans.size(); ++i) spans[i] = {offsets[2 * i], offsets[2 * i + 1]};
    all += written(spans);
    // A second check would also keep nested look-behind from seeing as far as it should.
    options = PCRE2_NO_UTF_CHECK | (offsets[0] == offsets[1] ? PCRE2_NOTEMPTY_ATSTART : 0);
  }
}

}  // namespace statelane::test
