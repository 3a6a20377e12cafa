// Gives each connection of a capture to the first protocol whose pattern matches its first packets.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "rules/conditions/conditions.h"
#include "rules/program.h"

namespace statelane::rules::l7 {

// How much of a connection is looked at. The defaults are those of l7-filter's kernel module.
struct Window {
  u64 packets = 10;  // in both directions, with or without data
  u64 bytes = 2048;  // the size of the buffer, which holds one byte less
};

struct Protocols {
  // Where several match at once, the first wins.
  std::vector<std::string> names;
  Conditions conditions;
  std::vector<std::optional<Pattern>> patterns;  // by rule
  Window window;
  // The two names that l7-filter gives by itself, whatever their patterns: to a connection that
  // went past the window without a match, and to one that has not.
  std::optional<u32> unknown, unset;
};

// The protocols outlive it.
[[nodiscard]] std::unique_ptr<Judge> make_classifier(const Protocols& protocols);

}  // namespace statelane::rules::l7
