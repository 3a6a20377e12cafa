// The classes that `classtype` names, each with its description and priority.
#pragma once

#include <map>
#include <string>

#include "support/bytes.h"

namespace statelane::rules::snort {

struct Class {
  std::string description;
  u32 priority = 0;
};

using Classes = std::map<std::string, Class, std::less<>>;

// Those that Snort and Suricata ship with. Tools that read alerts know them by these descriptions.
[[nodiscard]] Classes usual_classes();

}  // namespace statelane::rules::snort
