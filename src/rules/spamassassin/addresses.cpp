#include "rules/spamassassin/addresses.h"

#include "rules/spamassassin/text.h"

namespace statelane::rules::spamassassin {
namespace {

// Removes a quoted string or a comment from the start of `text`, and returns what it holds.
std::string take_enclosed(std::string_view& text) {
  const bool is_comment = text[0] == '(';
  std::string content;
  std::size_t at = 1;
  for (int depth = 1; at < text.size(); ++at) {
    if (text[at] == '\\' && at + 1 < text.size()) {
      ++at;
    } else if (is_comment && text[at] == '(') {
      ++depth;
    } else if (text[at] == (is_comment ? ')' : '"') && --depth == 0) {
      break;
    }
    content += text[at];
  }
  text.remove_prefix(std::min(at + 1, text.size()));
  return content;
}

struct Mention {
  std::string phrase;   // without its quotes
  std::string written;  // with them
  std::string comment;
  std::optional<std::string> angled;
};

Mention take_mention(std::string_view& text) {
  Mention mention;
  while (!text.empty()) {
    const char c = text[0];
    if (c == '"') {
      const std::string content = take_enclosed(text);
      if (!mention.angled) mention.phrase += content;
      mention.written += '"' + content + '"';
    } else if (c == '(') {
      mention.comment = take_enclosed(text);
    } else if (c == '<') {
      const std::string_view inside = take_until(text, '>');
      if (!mention.angled || !contains(*mention.angled, "@")) {
        mention.angled = trimmed(inside.substr(inside.rfind('<') + 1));
      }
    } else {
      text.remove_prefix(1);
      if (c == ';' || (c == ',' && (mention.angled || contains(mention.written, "@")))) break;
      if (c == ':' && !mention.angled) {
        mention = {};  // that was a group's name
      } else if (!mention.angled) {
        mention.phrase += c;
        mention.written += c;
      }
    }
  }
  return mention;
}

std::string plain_name(std::string_view name) {
  name = trimmed(name);
  const bool is_quoted = name.size() >= 2 && name.front() == '\'' && name.back() == '\'';
  return std::string(is_quoted ? name.substr(1, name.size() - 2) : name);
}

Address address_of(const Mention& mention) {
  if (mention.angled) {
    return {plain_name(trimmed(mention.phrase).empty() ? mention.comment : mention.phrase),
            *mention.angled};
  }
  const std::string_view written = trimmed(mention.written);
  const std::size_t at = written.rfind('@');
  if (at == kNowhere) return {plain_name(written.empty() ? mention.comment : mention.phrase), ""};
  const std::size_t start = written.starts_with('"') && at > 0 && written[at - 1] == '"'
                                ? 0
                                : written.find_last_of(" \t,", at) + 1;
  const std::size_t end = written.find_first_of(" \t", at);
  return {plain_name(start == 0 ? mention.comment : written.substr(0, start)),
          std::string(written.substr(start, end - start))};
}

}  // namespace

std::vector<Address> addresses_of(std::string_view text) {
  std::vector<Address> addresses;
  while (!text.empty()) addresses.push_back(address_of(take_mention(text)));
  return addresses;
}

}  // namespace statelane::rules::spamassassin
