#include "rules/spamassassin/settings.h"

#include "rules/spamassassin/text.h"

namespace statelane::rules::spamassassin {

void Domains::add(std::string_view suffix) {
  suffixes_.insert(lower(suffix));
  has_top_level_ |= !contains(suffix, ".");
}

bool Domains::is_host(std::string_view name) const {
  if (name.ends_with('.')) name.remove_suffix(1);
  const std::size_t dot = name.rfind('.');
  if (dot == kNowhere || dot == 0 || name[dot - 1] == '.') return false;
  const std::string top = lower(name.substr(dot + 1));
  if (has_top_level_) return suffixes_.contains(top);
  return (top.size() == 2 && consists_of(top, is_letter)) ||
         among(top, "com net org edu gov mil int info biz name");
}

std::string_view Domains::domain_of(std::string_view host) const {
  for (std::size_t dot = host.find('.'); dot != kNowhere; dot = host.find('.')) {
    const std::string_view rest = host.substr(dot + 1);
    if (!contains(rest, ".") || suffixes_.contains(lower(rest))) break;
    host = rest;
  }
  return host;
}

}  // namespace statelane::rules::spamassassin
