#include "cli/generated_text.h"

#include <fcntl.h>
#include <unistd.h>

#include "cli/console.h"
#include "cli/escape.h"
#include "support/files.h"

namespace statelane::cli {
namespace {

bool is_terminal(const std::string& output) {
  if (output == "-") return isatty(STDOUT_FILENO) != 0;
  std::error_code ignored;
  if (!std::filesystem::is_character_file(output, ignored)) return false;
  const int device = open(output.c_str(), O_WRONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  if (device < 0) return false;
  const bool terminal = isatty(device) != 0;
  close(device);
  return terminal;
}

std::string with_printable_fields(std::string_view text) {
  std::string shown;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t end = std::min(text.find_first_of("\t\n", at), text.size());
    shown.append(printable(text.substr(at, end - at))).append(text.substr(end, 1));
    at = end + 1;
  }
  return shown;
}

}  // namespace

void write_generated(const std::string& output, std::string_view text) {
  std::string shown;
  if (is_terminal(output)) text = shown = with_printable_fields(text);
  if (output == "-") {
    print(text);
  } else {
    replace_file(output, bytes_of(text));
  }
}

}  // namespace statelane::cli
