#include "rules/snort/read/statements.h"

#include <algorithm>
#include <functional>

#include "rules/snort/read/values.h"

namespace statelane::rules::snort {
namespace {

constexpr std::size_t kAbsent = std::string_view::npos;

void cut_header(std::string_view text, std::vector<std::string_view>& words) {
  words.clear();
  for (text = trimmed(text); !text.empty();) {
    std::size_t size = 0;
    for (int depth = 0; size < text.size() && (depth > 0 || !is_space(text[size])); ++size) {
      depth += (text[size] == '[') - (text[size] == ']');
    }
    words.push_back(text.substr(0, size));
    text = trimmed(text.substr(size));
  }
}

// Rules in the wild leave both quotes and semicolons unescaped in strings. So a string ends at the
// first quote that a separator follows.
std::size_t end_of_string(std::string_view text, std::size_t quote) {
  bool passed_semicolon = false;
  std::size_t inner = kAbsent;
  const std::size_t next = text.find('"', quote + 1);
  if (next < text.size() - 1 && text[next - 1] != '\\' && text[next + 1] == ';') return next + 1;
  for (std::size_t at = quote + 1; at < text.size(); at += text[at] == '\\' ? 2 : 1) {
    passed_semicolon |= text[at] == ';';
    if (text[at] != '"') continue;
    const std::string_view rest = trimmed(text.substr(at + 1));
    if (rest.empty() || rest[0] == ';' || rest[0] == ',' || rest[0] == ')') return at + 1;
    if (passed_semicolon) break;
    inner = at;
  }
  if (inner != kAbsent) fail(trimmed(text.substr(inner + 1)), "expected ';' after the string");
  fail(text.substr(quote), "this quote is never closed");
}

// The offset of the semicolon that ends the value, or the text's size.
std::size_t end_of_value(std::string_view text) {
  std::size_t at = text.find_first_not_of(" \t!");
  if (at != kAbsent && text[at] == '"') at = end_of_string(text, at);
  // Few values hold a backslash, and searching for a byte is faster than stepping over each.
  const std::size_t semicolon = std::min(text.find(';', at), text.size());
  if (semicolon == 0 || text[semicolon - 1] != '\\') return semicolon;
  while (at < text.size() && text[at] != ';') at += text[at] == '\\' ? 2 : 1;
  return std::min(at, text.size());
}

// Takes what Snort 3 allows between options off the front.
std::string_view without_comments(std::string_view text) {
  for (text = trimmed(text); text.starts_with("/*") || text.starts_with('#');) {
    const std::string_view closer = text[0] == '#' ? "\n" : "*/";
    const std::size_t end = text.find(closer, 1);
    if (end == kAbsent && text[0] != '#') fail(text, "this comment is never closed");
    text = trimmed(text.substr(end == kAbsent ? text.size() : end + closer.size()));
  }
  return text;
}

// Whether this line of a rule holds its last bracket, with at most a comment after it.
bool closes_rule(std::string_view line) {
  if (line.ends_with(')')) return true;
  const std::size_t bracket = line.rfind(')');
  return bracket != kAbsent && line.find('"', bracket) == kAbsent &&
         trimmed(line.substr(bracket + 1)).starts_with('#');
}

}  // namespace

Origin Statement::origin_of(const char* byte) const noexcept {
  const std::less<const char*> before;
  if (before(byte, text.data()) || before(text.data() + text.size(), byte)) byte = text.data();
  const std::size_t at = byte - text.data();
  const Piece& piece = *std::find_if(pieces.rbegin(), pieces.rend(),
                                     [&](const Piece& one) { return one.begin <= at; });
  Origin origin = piece.origin;
  origin.offset += static_cast<u32>(at - piece.begin);
  return origin;
}

void Statements::advance() {
  while ((line_ = lines_.next())) {
    std::string_view text = trimmed(line_->text);
    if (closer_.empty() && text.starts_with("/*")) closer_ = "*/";
    if (closer_.empty() && text == "#begin") closer_ = "#end";
    if (!closer_.empty()) {
      const std::size_t end = text.find(closer_);
      if (end == kAbsent) continue;
      text = trimmed(text.substr(end + closer_.size()));
      closer_ = {};
      line_->origin.offset += static_cast<u32>(text.data() - line_->text.data());
      line_->text = text;
    }
    if (!text.empty() && text[0] != '#') return;
  }
}

bool Statements::next(Statement& statement) {
  statement.text.clear();
  statement.pieces.clear();
  const bool is_rule = line_ && is_action(first_word(line_->text).first);
  while (line_) {
    std::string_view text = line_->text;
    while (is_space(text.back())) text.remove_suffix(1);
    const bool continued = text.ends_with('\\');
    statement.pieces.push_back({statement.text.size(), line_->origin});
    statement.text += text.substr(0, text.size() - continued);
    advance();
    // A rule that was left open does not take the next one with it.
    if (!line_ || opens_rule(line_->text)) break;
    if (continued) continue;
    if (!is_rule || closes_rule(text)) break;
    statement.text += '\n';
  }
  return !statement.pieces.empty();
}

bool is_action(std::string_view word) noexcept {
  return among(
      word,
      "alert log pass drop sdrop block reject rejectsrc rejectdst rejectboth react rewrite "
      "activate dynamic file_id");
}

bool opens_rule(std::string_view text) {
  if (!is_action(first_word(text).first)) return false;
  const std::size_t bracket = text.find('(');
  std::vector<std::string_view> words;
  cut_header(text.substr(0, bracket), words);
  if (words.size() >= 5 && (words[4] == "->" || words[4] == "<>" || words[4] == "=>")) return true;
  if (bracket == kAbsent || words.size() > 7) return false;
  const std::string_view options = trimmed(text.substr(bracket + 1));
  return (words.size() == 2 && (options.empty() || options == "\\")) ||
         options.find("sid:") != kAbsent || options.starts_with("msg:");
}

void cut_rule(std::string_view text, RuleText& rule) {
  rule.options.clear();
  const std::size_t bracket = text.find('(');
  if (bracket == kAbsent) fail(text.substr(text.size()), "expected options in round brackets");
  cut_header(text.substr(0, bracket), rule.header);
  text = without_comments(text.substr(bracket + 1));
  while (!text.starts_with(')')) {
    if (text.empty()) fail(text, "expected ')' at the end of the rule");
    std::size_t end = 0;
    while (end < text.size() && text[end] != ':' && text[end] != ';' && text[end] != ')') ++end;
    Option option{trimmed(text.substr(0, end)), text.substr(end, 0)};
    text.remove_prefix(end);
    if (take(text, ":")) {
      end = end_of_value(text);
      // The last semicolon may be left out.
      if (end == text.size() && text.ends_with(')')) --end;
      option.value = trimmed(text.substr(0, end));
      text.remove_prefix(end);
    }
    take(text, ";");
    if (!option.name.empty() || !option.value.empty()) rule.options.push_back(option);
    text = without_comments(text);
  }
  text = without_comments(text.substr(1));
  if (!text.empty() && text != ";") expected("nothing after the rule's ')'", text);
}

}  // namespace statelane::rules::snort
