#include "cli/outputs.h"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include "statelane/search/searcher.h"

namespace statelane::cli {

void refuse_to_overwrite(const std::string& output, const std::vector<std::string>& inputs) {
  struct stat target {};
  if (stat(output.c_str(), &target) != 0 || !S_ISREG(target.st_mode)) return;
  list_files(inputs, [&](const ListedFile& file) {
    struct stat source {};
    const int failure =
        file.path == "-" ? fstat(STDIN_FILENO, &source) : stat(file.path.c_str(), &source);
    if (failure == 0 && source.st_dev == target.st_dev && source.st_ino == target.st_ino) {
      throw Error(fmt::format("{} is not written, since that would overwrite the input {}", output,
                              file.path));
    }
    return Next::proceed;
  });
}

}  // namespace statelane::cli
