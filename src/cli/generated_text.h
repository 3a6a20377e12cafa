// Where `generate` puts what it has made.
#pragma once

#include <string>
#include <string_view>

namespace statelane::cli {

// `output` is a file, or "-" for standard output. A terminal gets control characters as \xHH,
// except tabs and line feeds. Throws Error.
void write_generated(const std::string& output, std::string_view text);

}  // namespace statelane::cli
