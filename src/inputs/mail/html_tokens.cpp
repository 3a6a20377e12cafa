#include "inputs/mail/html_tokens.h"

#include <gumbo.h>

#include <array>
#include <memory>
#include <unordered_map>
#include <utility>

#include "inputs/shared_library.h"
#include "support/ascii.h"

namespace statelane::inputs::mail {
namespace {

constexpr std::size_t kLongestReference = 40;

struct Gumbo : SharedLibrary {
  Gumbo() : SharedLibrary(STATELANE_SONAME_GUMBO) {}
  STATELANE_FUNCTION(gumbo_parse_with_options);
  STATELANE_FUNCTION(gumbo_destroy_output);
  const GumboOptions* defaults =
      static_cast<const GumboOptions*>(find_symbol("kGumboDefaultOptions"));
};

const GumboNode* last_child(const GumboNode* node) {
  const GumboVector& children = node->v.element.children;
  return static_cast<const GumboNode*>(children.data[children.length - 1]);
}

// Resolves one character reference. Gumbo knows the two thousand names, and what browsers make of
// invalid numbers.
std::string ask_gumbo(std::string_view reference) {
  // Without the letter, a leading space would be dropped.
  const std::string page = "x" + std::string(reference);
  const Gumbo& gumbo = loaded<Gumbo>();
  GumboOptions options = *gumbo.defaults;
  options.max_errors = 0;
  const auto destroy = [&](GumboOutput* output) { gumbo.gumbo_destroy_output(&options, output); };
  const std::unique_ptr<GumboOutput, decltype(destroy)> output(
      gumbo.gumbo_parse_with_options(&options, page.data(), page.size()), destroy);
  return last_child(last_child(output->root))->v.text.text + 1;
}

std::string meaning_of(std::string_view reference) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kUsual{
      {{"&nbsp;", "\u00A0"}, {"&amp;", "&"}, {"&quot;", "\""}, {"&lt;", "<"}, {"&gt;", ">"}}};
  for (const auto& [name, meaning] : kUsual) {
    if (reference == name) return std::string(meaning);
  }
  if (reference.size() < 3) return std::string(reference);
  // The answers are cached, since Gumbo takes microseconds for each, and spam may spell every
  // letter as a reference.
  constexpr std::size_t kRemembered = 4096;
  thread_local std::unordered_map<std::string, std::string> known;
  if (known.size() == kRemembered) known.clear();
  const auto [entry, is_new] = known.try_emplace(std::string(reference));
  if (is_new) entry->second = ask_gumbo(reference);
  return entry->second;
}

// `text` starts with an ampersand.
std::string_view reference_at(std::string_view text) {
  text = text.substr(0, kLongestReference);
  std::size_t end = text.starts_with("&#") ? 2 : 1;
  while (end < text.size() && is_alphanumeric(text[end])) ++end;
  return text.substr(0, end + text.substr(end).starts_with(';'));
}

}  // namespace

std::string unescaped(std::string_view text, bool in_attribute) {
  std::string result;
  for (std::size_t at = text.find('&'); at != kNowhere; at = text.find('&')) {
    result += text.substr(0, at);
    const std::string_view reference = reference_at(text.substr(at));
    text.remove_prefix(at + reference.size());
    // In a link such as "?a=1&copy=2", a name without a semicolon is a key of the query.
    const bool is_key = in_attribute && !reference.ends_with(';') && !reference.starts_with("&#");
    result += is_key ? std::string(reference) : meaning_of(reference);
  }
  return result.append(text);
}

std::string_view HtmlToken::written_attribute(std::string_view wanted) const noexcept {
  for (const Attribute& one : attributes) {
    if (same(one.name, wanted)) return one.value;
  }
  return {};
}

std::string HtmlToken::attribute(std::string_view wanted) const {
  return unescaped(written_attribute(wanted), true);
}

bool HtmlTokens::is_markup(std::size_t at) const noexcept {
  if (html_[at] != '<' || at + 1 == html_.size()) return false;
  const char next = html_[at + 1];
  return is_letter(next) || next == '/' || next == '!' || next == '?';
}

std::string_view HtmlTokens::read_until(std::string_view stops) {
  const std::size_t start = at_;
  const auto is_stop = [&](char c) {
    return is_space(c) || std::find(stops.begin(), stops.end(), c) != stops.end();
  };
  while (at_ < html_.size() && !is_stop(html_[at_])) ++at_;
  return html_.substr(start, at_ - start);
}

void HtmlTokens::skip_spaces() noexcept {
  while (at_ < html_.size() && is_space(html_[at_])) ++at_;
}

void HtmlTokens::skip_comment() {
  if (comments_close_ && html_.substr(at_).starts_with("<!--")) {
    const std::size_t end = html_.find("-->", at_ + 2);
    comments_close_ = end != kNowhere;
    if (comments_close_) at_ = end;
  }
  at_ = std::min(html_.find('>', at_), html_.size() - 1) + 1;
}

void HtmlTokens::skip_to_end_tag() {
  for (; (at_ = html_.find("</", at_)) != kNowhere; at_ += 2) {
    if (begins(html_.substr(at_ + 2), token_.name)) return;
  }
  at_ = html_.size();
}

std::string_view HtmlTokens::read_value() {
  skip_spaces();
  if (at_ < html_.size() && (html_[at_] == '"' || html_[at_] == '\'')) {
    const std::size_t start = at_ + 1;
    const std::size_t end = html_.find(html_[at_], start);
    at_ = end == kNowhere ? start : end + 1;
    if (end != kNowhere) return html_.substr(start, end - start);
  }
  return read_until(">");
}

void HtmlTokens::read_tag() {
  const bool closes = html_[++at_] == '/';
  at_ += closes;
  token_.kind = closes ? HtmlToken::Kind::end : HtmlToken::Kind::start;
  token_.name = lower(read_until("/>"));
  token_.attributes.clear();
  for (skip_spaces(); at_ < html_.size() && html_[at_] != '>'; skip_spaces()) {
    if (html_[at_] == '/') {
      ++at_;
      continue;
    }
    const std::string_view name = read_until("/>=");
    skip_spaces();
    if (at_ == html_.size() || html_[at_] != '=') continue;
    ++at_;
    const std::string_view value = read_value();
    token_.attributes.push_back({name, value});
  }
  at_ += at_ < html_.size();
  if (!closes && (token_.name == "script" || token_.name == "style")) skip_to_end_tag();
}

const HtmlToken* HtmlTokens::next() {
  while (at_ < html_.size() && is_markup(at_)) {
    const std::size_t name = at_ + (html_[at_ + 1] == '/' ? 2 : 1);
    if (name < html_.size() && is_letter(html_[name])) {
      read_tag();
      return &token_;
    }
    skip_comment();
  }
  if (at_ == html_.size()) return nullptr;
  const std::size_t start = at_;
  do {
    at_ = std::min(html_.find('<', at_ + 1), html_.size());
  } while (at_ < html_.size() && !is_markup(at_));
  token_.kind = HtmlToken::Kind::text;
  token_.text = html_.substr(start, at_ - start);
  return &token_;
}

}  // namespace statelane::inputs::mail
