// What rule files say about how a message is read.
#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "rules/spamassassin/networks.h"

namespace statelane::rules::spamassassin {

// The suffixes under which domains are registered.
class Domains {
 public:
  void add(std::string_view suffix);

  // Whether it is a name under a top-level domain. Until one is added, the oldest generic ones and
  // any two letters count.
  [[nodiscard]] bool is_host(std::string_view name) const;
  // "example.co.uk" of "www.example.co.uk".
  [[nodiscard]] std::string_view domain_of(std::string_view host) const;

 private:
  std::set<std::string, std::less<>> suffixes_;
  bool has_top_level_ = false;
};

struct Settings {
  double required_score = 5;
  bool normalize_charset = true;
  std::size_t body_part_scan_size = 50'000;  // 0 is no limit
  std::size_t rawbody_part_scan_size = 500'000;
  std::string envelope_sender_header;
  std::vector<std::string> originating_ip_headers;
  Networks trusted_networks;
  Networks internal_networks;
  Networks msa_networks;
  Domains domains;
};

}  // namespace statelane::rules::spamassassin
