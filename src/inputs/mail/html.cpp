#include "inputs/mail/html.h"

#include <glib.h>

#include <memory>
#include <unordered_map>

#include "inputs/mail/html_tokens.h"
#include "inputs/shared_library.h"
#include "support/ascii.h"

namespace statelane::inputs::mail {
namespace {

struct GlibUris : SharedLibrary {
  GlibUris() : SharedLibrary(STATELANE_SONAME_GLIB) {}
  STATELANE_FUNCTION(g_uri_resolve_relative);
  STATELANE_FUNCTION(g_free);
};

// Returns the link itself if it cannot be joined to the base.
std::string resolve_link(const std::string& base, const std::string& link) {
  const GlibUris& glib = loaded<GlibUris>();
  const auto flags = static_cast<GUriFlags>(G_URI_FLAGS_ENCODED | G_URI_FLAGS_PARSE_RELAXED);
  const std::unique_ptr<char, void (*)(void*)> whole(
      glib.g_uri_resolve_relative(base.c_str(), link.c_str(), flags, nullptr), glib.g_free);
  return whole ? whole.get() : link;
}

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
  Renderer(std::string_view html, Layout layout) : uncopied_(html), layout_(layout) {}

  Page run() && {
    HtmlTokens tokens(uncopied_);
    while (const HtmlToken* token = tokens.next()) {
      if (token->kind != HtmlToken::Kind::text) {
        add_tag(*token);
        continue;
      }
      omit_from_markup(token->text);
      if (contains(token->text, "&")) {
        add_text(unescaped(token->text));
      } else {
        add_text(token->text);
      }
    }
    if (layout_ == Layout::lines) page_.markup += uncopied_;
    return std::move(page_);
  }

 private:
  // Copies the source up to `shown`, which the text or the links hold. In its place go its line
  // breaks, or one space.
  void omit_from_markup(std::string_view shown) {
    if (layout_ != Layout::lines || trimmed(shown).empty()) return;
    const std::size_t start = shown.data() - uncopied_.data();
    page_.markup += uncopied_.substr(0, start);
    uncopied_.remove_prefix(start + shown.size());
    const std::size_t breaks = std::ranges::count(shown, '\n');
    page_.markup.append(std::max<std::size_t>(breaks, 1), breaks == 0 ? ' ' : '\n');
  }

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
      add_link(setting_of(tag.attribute("content"), "url"), tag.written_attribute("content"));
    }
    const auto found = tag_roles().find(tag.name);
    if (found == tag_roles().end()) return;
    const TagRole& role = found->second;
    add_gap(layout_ == Layout::lines ? role.in_lines : role.in_paragraphs);
    if (layout_ == Layout::lines && tag.name == "pre") verbatim_ = starts;
    if (!starts || role.link.empty()) return;
    const std::string link = tag.attribute(role.link);
    add_link(link, tag.written_attribute(role.link));
    // The limit keeps the output linear, since each later link grows by the length of the base.
    constexpr std::size_t kLongestBase = 256;
    if (tag.name == "base" && link.size() <= kLongestBase) base_ = trimmed(link);
  }

  // `source` is the value of the attribute that holds the link, as it is written.
  void add_link(std::string_view target, std::string_view source) {
    target = trimmed(target);
    if (target.empty()) return;
    std::string link(target);
    if (!base_.empty() && !contains(link, ":")) link = resolve_link(base_, link);
    if (contains(link, target)) {
      const std::size_t at = source.find(target);
      if (at != kNowhere) {
        omit_from_markup(source.substr(at, target.size()));
      } else if (trimmed(unescaped(source, true)) == target) {
        omit_from_markup(source);
      }
    }
    page_.links.push_back(std::move(link));
  }

  std::string_view uncopied_;  // the source that is not yet in the markup
  Layout layout_;
  Page page_;
  std::string base_;
  bool verbatim_ = false;
};

}  // namespace

Page render(std::string_view html, Layout layout) { return Renderer(html, layout).run(); }

std::string declared_charset(std::string_view html) {
  constexpr std::size_t kSearched = 2048;
  HtmlTokens tokens(html.substr(0, kSearched));
  while (const HtmlToken* token = tokens.next()) {
    if (token->kind != HtmlToken::Kind::start || token->name != "meta") continue;
    std::string charset = token->attribute("charset");
    if (charset.empty()) charset = setting_of(token->attribute("content"), "charset");
    // The page cannot be in UTF-16, since this tag has just been read as ASCII.
    if (!charset.empty() && !begins(charset, "utf-16")) return charset;
  }
  return {};
}

}  // namespace statelane::inputs::mail
