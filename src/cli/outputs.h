// Keeps a command from writing its output over a file that it was given to read.
#pragma once

#include <string>
#include <vector>

namespace statelane::cli {

// `inputs` are files or folders. Throws Error if `output` is one of their files, by any name.
void refuse_to_overwrite(const std::string& output, const std::vector<std::string>& inputs);

}  // namespace statelane::cli
