#include "cli/console.h"

#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "cli/escape.h"
#include "statelane/error.h"
#include "support/utf8.h"

namespace statelane::cli {
namespace {

// Returns 0, or the error's number.
int write_all(int descriptor, std::string_view text) noexcept {
  while (!text.empty()) {
    const ssize_t count = write(descriptor, text.data(), text.size());
    if (count >= 0) {
      text.remove_prefix(count);
    } else if (errno == EAGAIN) {
      pollfd request{descriptor, POLLOUT, 0};
      poll(&request, 1, -1);
    } else if (errno != EINTR) {
      return errno;
    }
  }
  return 0;
}

std::string_view variable(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

std::string painted(std::string_view text, Severity severity) {
  if (!wants_colour(STDERR_FILENO)) return std::string(text);
  return fmt::format("\x1b[1;{}m{}\x1b[0m", severity == Severity::error ? 31 : 33, text);
}

std::string label(Severity severity) {
  return painted(severity == Severity::error ? "error" : "warning", severity);
}

// The start of the character that holds the byte at `at`.
std::size_t character_start(std::string_view text, std::size_t at) {
  for (int i = 0; i < 3 && at > 0 && at < text.size() && utf8::is_continuation(text[at]); ++i) --at;
  return at;
}

// Of a long line, only what is near the caret.
std::string with_caret(std::string_view line, std::size_t at, Severity severity) {
  constexpr std::size_t kBefore = 48;
  constexpr std::size_t kShown = 68;
  const bool is_long = line.size() > kShown && at > kBefore;
  const std::size_t start = character_start(line, is_long ? at - kBefore : 0);
  const std::size_t end = character_start(line, std::min(line.size(), start + kShown));
  at = character_start(line, at);
  const std::string before = (start > 0 ? "..." : "") + printable(line.substr(start, at - start));
  return fmt::format("  {}{}{}\n  {}{}\n", before, printable(line.substr(at, end - at)),
                     end < line.size() ? "..." : "", std::string(width_of(before), ' '),
                     painted("^", severity));
}

}  // namespace

bool is_rich_terminal(int descriptor) {
  return isatty(descriptor) != 0 && variable("TERM") != "dumb";
}

bool wants_colour(int descriptor) {
  return is_rich_terminal(descriptor) && variable("NO_COLOR").empty();
}

Next print(std::string_view text) {
  const int error = write_all(STDOUT_FILENO, text);
  if (error == EPIPE) return Next::stop;
  if (error != 0) throw Error("standard output: " + std::generic_category().message(error));
  return Next::proceed;
}

void write_to_standard_error(std::string_view text) noexcept { write_all(STDERR_FILENO, text); }

void report(Severity severity, std::string_view message) {
  write_to_standard_error(fmt::format("statelane: {}: {}\n", label(severity), printable(message)));
}

void report(Severity severity, const RuleFault& fault) {
  if (fault.line == 0) return report(severity, fault.file + ": " + fault.cause);
  write_to_standard_error(
      fmt::format("{}:{}:{}: {}: {}\n{}", printable(fault.file), fault.line, fault.column,
                  label(severity), printable(fault.cause),
                  fault.text.empty() ? "" : with_caret(fault.text, fault.column - 1, severity)));
}

}  // namespace statelane::cli
