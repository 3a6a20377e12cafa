// Reads one rule: its header, and the options that concern it as a whole.
#pragma once

#include <map>
#include <string>

#include "rules/snort/read/networks.h"
#include "rules/snort/read/statements.h"
#include "rules/snort/rule.h"

namespace statelane::rules::snort {

// Numbers the names of flowbits.
class BitNames {
 public:
  [[nodiscard]] u32 number(std::string_view name) {
    return numbers_.emplace(name, static_cast<u32>(numbers_.size())).first->second;
  }
  [[nodiscard]] std::size_t size() const noexcept { return numbers_.size(); }

 private:
  std::map<std::string, u32, std::less<>> numbers_;
};

// Its classification is still the name of its class. Throws Fault and Unsupported.
[[nodiscard]] Rule read_rule(const RuleText& text, Dialect dialect, Rules& rules,
                             Networks& networks, BitNames& bits);

}  // namespace statelane::rules::snort
