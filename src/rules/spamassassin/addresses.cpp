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

struct Entry {
  std::string phrase;   // without its quotes
  std::string written;  // with them
  std::string comment;
  std::optional<std::string> angled;
};

Entry take_entry(std::string_view& text) {
  Entry entry;
  while (!text.empty()) {
    const char c = text[0];
    if (c == '"') {
      const std::string content = take_enclosed(text);
      if (!entry.angled) entry.phrase += content;
      entry.written += '"' + content + '"';
    } else if (c == '(') {
      entry.comment = take_enclosed(text);
    } else if (c == '<') {
      const std::string_view inside = take_until(text, '>');
      if (!entry.angled || !contains(*entry.angled, "@")) {
        entry.angled = trimmed(inside.substr(inside.rfind('<') + 1));
      }
    } else {
      text.remove_prefix(1);
      if (c == ';' || (c == ',' && (entry.angled || contains(entry.written, "@")))) break;
      if (c == ':' && !entry.angled) {
        entry = {};  // that was a group's name
      } else if (!entry.angled) {
        entry.phrase += c;
        entry.written += c;
      }
    }
  }
  return entry;
}

std::string plain_name(std::string_view name) {
  name = trimmed(name);
  const bool is_quoted = name.size() >= 2 && name.front() == '\'' && name.back() == '\'';
  return std::string(is_quoted ? name.substr(1, name.size() - 2) : name);
}

Address address_of(const Entry& entry) {
  if (entry.angled) {
    return {plain_name(trimmed(entry.phrase).empty() ? entry.comment : entry.phrase),
            *entry.angled};
  }
  const std::string_view written = trimmed(entry.written);
  const std::size_t at = written.rfind('@');
  if (at == kNowhere) return {plain_name(written.empty() ? entry.comment : entry.phrase), ""};
  const std::size_t start = written.starts_with('"') && at > 0 && written[at - 1] == '"'
                                ? 0
                                : written.find_last_of(" \t,", at) + 1;
  const std::size_t end = written.find_first_of(" \t", at);
  return {plain_name(start == 0 ? entry.comment : written.substr(0, start)),
          std::string(written.substr(start, end - start))};
}

}  // namespace

std::vector<Address> addresses_of(std::string_view text) {
  std::vector<Address> addresses;
  while (!text.empty()) addresses.push_back(address_of(take_entry(text)));
  return addresses;
}

}  // namespace statelane::rules::spamassassin
