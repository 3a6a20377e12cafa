#include "inputs/mail/html.h"

#include <unordered_map>

#include "inputs/mail/gmime.h"
#include "inputs/mail/html_tokens.h"
#include "support/ascii.h"

namespace statelane::inputs::mail {
namespace {

// What a tag does to the text, in each layout, and which of its attributes is a link.
struct TagRole {
  std::string_view in_lines;
  std::string_view in_paragraphs;
  std::string_view link;
};

const std::unordered_map<std::string_view, TagRole>& tag_roles() {
  static const auto kRoles = [] {
    std::unordered_map<std::string_view, TagRole> roles;
    const auto give = [&](TagRole role, std::initializer_list<std::string_view> names) {
      for (const std::string_view name : names) roles[name] = role;
    };
    give({"\n", "\n"}, {"br", "div"});
    give({"\n", "\n\n"}, {"p", "hr", "blockquote", "pre", "listing", "plaintext", "xmp", "title"});
    give({"\n", " "}, {"li", "dt", "dd", "h1", "h2", "h3", "h4", "h5", "h6"});
    give({"\n"}, {"ul", "ol", "dl", "center", "address", "caption", "option", "section", "article",
                  "header", "footer", "nav", "aside", "main", "figure"});
    give({" ", " "}, {"th"});
    give({" ", " ", "background"}, {"td"});
    give({"\n", "", "background"}, {"body", "table", "tr"});
    give({"", "", "href"}, {"a", "area", "link", "base"});
    give({"", "", "src"}, {"img", "frame", "iframe", "script", "bgsound"});
    give({" ", " ", "src"}, {"embed"});
    give({"\n", "", "action"}, {"form"});
    return roles;
  }();
  return kRoles;
}

// The value after `key=` in an attribute such as "0; url=/next".
std::string setting_of(const std::string& content, std::string_view key) {
  const std::size_t at = content.find('=', lower(content).find(key));
  if (at == kNowhere) return {};
  const std::size_t start = std::min(content.find_first_not_of(" '\"", at + 1), content.size());
  return content.substr(start, content.find_first_of(";'\"", start) - start);
}

class Renderer {
 public:
  explicit Renderer(Layout layout) : layout_(layout) {}

  Page run(std::string_view html) && {
    HtmlTokens tokens(html);
    while (const HtmlToken* token = tokens.next()) {
      if (token->kind != HtmlToken::Kind::text) {
        add_tag(*token);
      } else if (contains(token->text, "&")) {
        add_text(unescaped(token->text));
      } else {
        add_text(token->text);
      }
    }
    return std::move(page_);
  }

 private:
  void add_text(std::string_view text) {
    std::string& out = page_.text;
    if (verbatim_) {
      out += text;
      return;
    }
    for (std::size_t at = 0; at < text.size(); ++at) {
      const bool no_break = text[at] == '\xC2' && text.substr(at).starts_with("\u00A0");
      at += no_break;
      if (!no_break && !is_space(text[at])) {
        out += text[at];
      } else if (!out.empty() && !is_space(out.back())) {
        out += ' ';
      }
    }
  }

  void add_gap(std::string_view gap) {
    std::string& out = page_.text;
    if (gap.empty()) return;
    if (out.ends_with(' ')) out.pop_back();
    if (layout_ == Layout::paragraphs || (!out.empty() && out.back() != '\n')) out += gap;
  }

  void add_tag(const HtmlToken& tag) {
    const bool starts = tag.kind == HtmlToken::Kind::start;
    if (starts && tag.name == "meta" && same(tag.attribute("http-equiv"), "refresh")) {
      add_link(setting_of(tag.attribute("content"), "url"));
    }
    const auto found = tag_roles().find(tag.name);
    if (found == tag_roles().end()) return;
    const TagRole& role = found->second;
    add_gap(layout_ == Layout::lines ? role.in_lines : role.in_paragraphs);
    if (layout_ == Layout::lines && tag.name == "pre") verbatim_ = starts;
    if (!starts || role.link.empty()) return;
    const std::string link = tag.attribute(role.link);
    add_link(link);
    // Each link after it grows by its length.
    constexpr std::size_t kLongestBase = 256;
    if (tag.name == "base" && link.size() <= kLongestBase) base_ = trimmed(link);
  }

  void add_link(std::string_view written) {
    std::string link(trimmed(written));
    if (link.empty()) return;
    if (!base_.empty() && !contains(link, ":")) {
      const auto flags = static_cast<GUriFlags>(G_URI_FLAGS_ENCODED | G_URI_FLAGS_PARSE_RELAXED);
      std::string whole =
          taken(g_uri_resolve_relative(base_.c_str(), link.c_str(), flags, nullptr));
      if (!whole.empty()) link = std::move(whole);
    }
    page_.links.push_back(std::move(link));
  }

  Layout layout_;
  Page page_;
  std::string base_;
  bool verbatim_ = false;
};

}  // namespace

Page render(std::string_view html, Layout layout) { return Renderer(layout).run(html); }

std::string declared_charset(std::string_view html) {
  constexpr std::size_t kSearched = 2048;
  HtmlTokens tokens(html.substr(0, kSearched));
  while (const HtmlToken* token = tokens.next()) {
    if (token->kind != HtmlToken::Kind::start || token->name != "meta") continue;
    std::string charset = token->attribute("charset");
    if (charset.empty()) charset = setting_of(token->attribute("content"), "charset");
    // Had that been true, the tag could not have been read.
    if (!charset.empty() && !begins(charset, "utf-16")) return charset;
  }
  return {};
}

}  // namespace statelane::inputs::mail
