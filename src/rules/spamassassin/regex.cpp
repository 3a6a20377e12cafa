#include "rules/spamassassin/regex.h"

#include <fmt/core.h>

#include "rules/spamassassin/text.h"
#include "statelane/error.h"

namespace statelane::rules::spamassassin {
namespace {

char closing_of(char opening) {
  const std::size_t at = std::string_view("{(<[").find(opening);
  return at == kNowhere ? opening : "})>]"[at];
}

// Removes a mark such as "<inter W1>", and returns what it stands for.
std::string take_mark(std::string& text, const std::string& kind, const Replacements& known) {
  const std::size_t at = text.find(known.start + kind + ' ');
  const std::size_t end = text.find(known.end, at == kNowhere ? at : at + known.start.size());
  if (end == kNowhere) return {};
  const std::string key = text.substr(at, end - at).substr(known.start.size());
  text.erase(at, end + known.end.size() - at);
  // The stock rules use marks that nothing defines.
  const auto found = known.texts.find(key);
  return found == known.texts.end() ? "" : found->second;
}

// Returns whether there was a tag to replace.
bool replace_once(std::string& text, const Replacements& known) {
  const std::string pre = take_mark(text, "pre", known);
  const std::string inter = take_mark(text, "inter", known);
  const std::string post = take_mark(text, "post", known);
  std::string result;
  std::size_t copied = 0;
  for (std::size_t at = text.find(known.start); at != kNowhere;
       at = text.find(known.start, std::max(at + 1, copied))) {
    const std::string_view rest = std::string_view(text).substr(at + known.start.size());
    const std::string_view name = leading(rest, [](char c) { return is_word_byte(c) || c == '-'; });
    const auto found = known.texts.find("tag " + std::string(name));
    if (found == known.texts.end() || !rest.substr(name.size()).starts_with(known.end)) continue;
    result += copied != 0 && copied == at ? inter : text.substr(copied, at - copied);
    result.append(pre).append(found->second).append(post);
    copied = at + known.start.size() + name.size() + known.end.size();
    if (result.size() > Replacements::kSizeLimit) {
      throw PatternError("the rule's tags expand to over 1 MiB", 0);
    }
  }
  text = result + text.substr(copied);
  return copied != 0;
}

// An atomic group sends its whole pattern to PCRE2, which refuses a large one. One that only
// repeats a class, as (?>\s{0,50}), needs no more than a look-ahead. `text` starts after "(?>".
// Returns how many bytes after the bracket were replaced.
std::size_t unfold_atomic(std::string_view text, std::string& result) {
  const std::string_view item = text.substr(0, 2);
  if (!among(item, R"(\s \S \d \D \w \W)")) return 0;
  std::string_view rest = text.substr(2);
  if (!rest.starts_with('{') || !contains(rest, "})")) return 0;
  const std::optional<u16> least = number_of<u16>(take_until(rest, ',').substr(1));
  const std::optional<u16> most = number_of<u16>(take_until(rest, '}'));
  if (!least || !most || *least >= *most || !rest.starts_with(')')) return 0;
  result += fmt::format("?:{0}{{{2}}}|{0}{{{1},{3}}}(?!{0})", item, *least, *most, *most - 1);
  return text.size() - rest.size() + 2;
}

}  // namespace

Regex read_regex(std::string_view text) {
  const std::size_t open = text.starts_with('m') ? 1 : 0;
  if (open >= text.size() || (open == 0 ? text[0] != '/' : is_word_byte(text[1]))) {
    throw PatternError("a regular expression such as /text/i is missing", 0);
  }
  const std::size_t close = text.rfind(closing_of(text[open]));
  if (close == kNowhere || close == open) {
    throw PatternError("the regular expression is not closed", text.size());
  }
  Regex regex{std::string(text.substr(open + 1, close - open - 1)), open + 1};
  for (std::size_t at = close + 1; at < text.size(); ++at) {
    const char flag = text[at];
    if (flag == 'i') {
      regex.pattern.flags |= Flags::caseless;
    } else if (flag == 's') {
      regex.pattern.flags |= Flags::dot_all;
    } else if (flag == 'm') {
      regex.pattern.flags |= Flags::multi_line;
    } else if (flag == 'x' || flag == 'n') {
      regex.pattern.text.insert(0, {'(', '?', flag, ')'});
      regex.offset -= 4;
    } else if (!contains("adgop", {&flag, 1})) {
      throw PatternError("this is no flag of a regular expression", at);
    }
  }
  return regex;
}

std::string as_pcre(std::string_view perl) {
  std::string result;
  bool in_class = false;
  for (std::size_t at = 0; at < perl.size(); ++at) {
    const char c = perl[at];
    result += c;
    if (c == '\\' && at + 1 < perl.size()) {
      result += perl[++at];
    } else if (c == '[' || c == ']') {
      in_class = c == '[';
    } else if (c == '(' && !in_class && perl.substr(at).starts_with("(?>")) {
      at += unfold_atomic(perl.substr(at + 3), result);
    } else if (c == '{' && !in_class && perl.substr(at).starts_with("{,")) {
      // Perl reads {,3} as {0,3}.
      const std::size_t digits = leading(perl.substr(at + 2), is_digit).size();
      if (at > 0 && digits > 0 && perl.substr(at + 2 + digits).starts_with('}')) result += '0';
    }
  }
  return result;
}

std::string Replacements::apply(std::string text) const {
  constexpr int kDepthLimit = 16;
  for (int depth = 0; replace_once(text, *this); ++depth) {
    if (depth == kDepthLimit) throw PatternError("the rule's tags nest over 16 deep", 0);
  }
  return text;
}

std::string fill_templates(std::string_view text,
                           const std::function<std::string(std::string_view)>& value_of) {
  std::string result;
  for (std::size_t at = text.find("%{"); at != kNowhere; at = text.find("%{")) {
    const std::string_view name = leading(text.substr(at + 2), is_word_byte);
    const bool is_template = !name.empty() && name[0] >= 'A' && name[0] <= 'Z' &&
                             text.substr(at + 2 + name.size()).starts_with('}') &&
                             !text.substr(0, at).ends_with('\\');
    result.append(text.substr(0, at)).append(is_template ? value_of(name) : "%{");
    text.remove_prefix(at + (is_template ? name.size() + 3 : 2));
  }
  return result.append(text);
}

}  // namespace statelane::rules::spamassassin
