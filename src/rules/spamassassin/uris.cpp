#include "rules/spamassassin/uris.h"

#include <arpa/inet.h>

#include "rules/spamassassin/text.h"

namespace statelane::rules::spamassassin {
namespace {

bool in_host(char c) { return is_word_byte(c) || c == '.' || c == '-'; }

bool in_text_uri(char c) {
  constexpr std::string_view kDelimiters = "<>\"`{}[]|";
  return static_cast<u8>(c) > ' ' && (is_alphanumeric(c) || kDelimiters.find(c) == kNowhere);
}

// With its colon; empty if there is none.
std::string_view scheme_of(std::string_view uri) {
  const std::size_t size = leading(uri, [](char c) { return is_word_byte(c) || c == '-'; }).size();
  return uri.substr(0, size > 0 && uri.substr(size).starts_with(':') ? size + 1 : 0);
}

// Where the first of the usual schemes starts.
std::size_t find_scheme(std::string_view text, std::initializer_list<std::string_view> schemes) {
  for (std::size_t colon = text.find(':'); colon != kNowhere; colon = text.find(':', colon + 1)) {
    for (const std::string_view scheme : schemes) {
      const std::size_t size = scheme.find(':');
      if (colon >= size && begins(text.substr(colon - size), scheme)) return colon - size;
    }
  }
  return kNowhere;
}

// "scheme://" "user@" "host" ":port" "/rest"
struct Url {
  explicit Url(std::string_view uri) {
    const auto take = [&](std::size_t size) {
      std::string piece(uri.substr(0, size));
      uri.remove_prefix(piece.size());
      return piece;
    };
    scheme = take(uri.find_first_not_of('/', scheme_of(uri).size()));
    user = take(uri.substr(0, uri.find_first_of("/?#")).rfind('@') + 1);
    host = take(uri.find_first_of(":/?#"));
    port = take(uri.find_first_of("/?#"));
    rest = uri;
  }

  std::string scheme, user, host, port, rest;
};

// Escapes of printable bytes are undone, and the other bytes are escaped.
std::string with_plain_escapes(std::string_view uri) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string result;
  for (std::size_t at = 0; at < uri.size(); ++at) {
    const u8 byte = uri[at];
    const u8 escaped = byte == '%' && at + 2 < uri.size()
                           ? number_of<u8>(uri.substr(at + 1, 2), 16).value_or(0)
                           : 0;
    if (escaped > ' ' && escaped < 0x7F) {
      result += static_cast<char>(escaped);
      at += 2;
    } else if (byte <= ' ') {
      result += {'%', kDigits[byte >> 4], kDigits[byte & 15]};
    } else {
      result += static_cast<char>(byte);
    }
  }
  return result;
}

// Reads hosts such as "3232235777" and "0xC0.0250.1.1". It is empty for a name.
std::string dotted_quad(const std::string& host) {
  in_addr address{};
  if (host.empty() || !is_digit(host[0]) || inet_aton(host.c_str(), &address) == 0) return {};
  std::array<char, INET_ADDRSTRLEN> text{};
  return inet_ntop(AF_INET, &address, text.data(), text.size());
}

std::string_view without_punctuation(std::string_view word) {
  return word.substr(0, word.find_last_not_of("-~!@#^&*()_+=:;'?,.") + 1);
}

// A bare name such as "setup.sh" is often no host, so little may stand around one.
bool stands_alone(std::string_view before, std::string_view after) {
  return before.find_first_not_of("(',") == kNowhere &&
         (after.empty() || after[0] == '/' || after[0] == '?');
}

}  // namespace

bool Uris::keep(std::string uri) {
  if (uri.empty() || known_.contains(uri)) return false;
  if (list_.size() == kCountLimit) {
    overflowed_ = true;
    return false;
  }
  known_.insert(list_.emplace_back(std::move(uri)));
  return true;
}

void Uris::add_hosts(const std::string& uri) {
  Url url(uri);
  const auto keep_url = [&] { keep(url.scheme + url.user + url.host + url.port + url.rest); };
  if (url.rest.starts_with('?')) url.rest.insert(0, "/");
  keep_url();
  if (url.port == (begins(url.scheme, "https") ? ":443" : ":80")) url.port.clear();
  keep_url();
  if (const std::string quad = dotted_quad(url.host); !quad.empty()) {
    url.host = quad;
  } else if (consists_of(url.host, is_word_byte) && url.host != "localhost" && !url.rest.empty()) {
    url.host = "www." + url.host + ".com";  // as browsers guess
  } else {
    url.host.erase(url.host.find_last_not_of(".,;!*&") + 1);
  }
  keep_url();
}

void Uris::add_spellings(std::string uri) {
  const std::string scheme = lower(scheme_of(uri));
  if (scheme.empty()) {
    if (!is_word_byte(uri[0]) && uri[0] != '%') return;
    uri.insert(0, begins(uri, "ftp.") ? "ftp://" : "http://");
  } else if (among(scheme, "http: https:")) {
    std::replace(uri.begin(), uri.end(), '\\', '/');
    const std::size_t slashes = uri.substr(scheme.size(), 2).find_last_of('/') + 1;
    if (slashes < 2) uri.replace(scheme.size(), slashes, "//");
  } else if (scheme != "ftp:") {
    return;
  }
  add_hosts(with_plain_escapes(uri));
}

void Uris::add_link(std::string_view link) {
  constexpr int kNestingLimit = 8;
  std::string uri(trimmed(link.substr(0, kLengthLimit)));
  std::erase_if(uri, [](char c) { return c == '\r' || c == '\n'; });
  for (int depth = 0; depth < kNestingLimit && !uri.empty(); ++depth) {
    keep(uri);
    add_spellings(uri);
    if (begins(uri, "mailto:")) return void(keep(uri.substr(0, uri.find('?'))));
    const std::string rest = Url(with_plain_escapes(uri)).rest;
    uri = rest.substr(std::min(find_scheme(rest, {"http:/", "https:/"}), rest.size()));
  }
}

void Uris::add_word(std::string_view word) {
  if (const std::size_t at = find_scheme(word, {"http://", "https://", "ftp://", "mailto:"});
      at != kNowhere) {
    word = word.substr(at);
    if (!contains(word, "(")) word = word.substr(0, word.find(')'));
    word = without_punctuation(word);
    const std::string host = Url(with_plain_escapes(word)).host;
    const bool is_mail = begins(word, "mailto:");
    if (is_mail && !contains(word, "@")) return;
    if (domains_.is_host(leading(host, in_host)) || !dotted_quad(host).empty()) add_link(word);
    return;
  }
  for (bool is_first = true; !word.empty(); is_first = false) {
    const std::string_view before = leading(word, [](char c) { return !is_alphanumeric(c); });
    word.remove_prefix(before.size());
    const std::string_view name =
        leading(word, [](char c) { return in_host(c) || c == '+' || c == '=' || c == '%'; });
    std::string_view rest = word.substr(name.size());
    if (rest.starts_with('@')) {
      const std::string_view host = without_punctuation(leading(rest.substr(1), in_host));
      if (domains_.is_host(host)) keep("mailto:" + std::string(name) + '@' + std::string(host));
      rest.remove_prefix(host.size() + 1);
    } else if (consists_of(name, in_host) && domains_.is_host(without_punctuation(name)) &&
               (begins(name, "www") || begins(name, "ftp.") ||
                (is_first && stands_alone(before, rest)))) {
      const bool goes_on = !rest.empty() && contains("/?:", rest.substr(0, 1));
      const std::string_view uri = goes_on ? word.substr(0, word.find(')')) : name;
      add_link((begins(uri, "ftp.") ? "ftp://" : "http://") +
               std::string(without_punctuation(uri)));
      rest = word.substr(uri.size());
    }
    word = rest;
  }
}

void Uris::add_text(std::string_view text) {
  while (!text.empty()) {
    const std::string_view word = leading(text, in_text_uri);
    text.remove_prefix(std::min(word.size() + 1, text.size()));
    if (word.size() > 3 && word.find_first_of(".:") < word.size() - 1) add_word(word);
  }
}

}  // namespace statelane::rules::spamassassin
