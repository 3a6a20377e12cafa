// Results go to standard output, and all else to standard error.
#pragma once

#include <string>
#include <string_view>

#include "statelane/match.h"
#include "statelane/search/rules.h"

namespace statelane::cli {

enum class Severity { warning, error };

// Whether the descriptor is a terminal that takes escape sequences.
[[nodiscard]] bool is_rich_terminal(int descriptor);
// Whether, besides, the user has not asked for no colour.
[[nodiscard]] bool wants_colour(int descriptor);

// Returns Next::stop if nobody reads any more. Throws Error if the text cannot be written.
Next print(std::string_view text);

void write_to_standard_error(std::string_view text) noexcept;
// The message may hold any bytes.
void report(Severity severity, std::string_view message);
// With its place, and its line above a caret.
void report(Severity severity, const RuleFault& fault);

}  // namespace statelane::cli
