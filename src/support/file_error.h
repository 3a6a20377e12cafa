// The error for a file that cannot be read or written.
#pragma once

#include <fmt/core.h>

#include <cerrno>
#include <filesystem>
#include <system_error>

#include "statelane/error.h"

namespace statelane {

[[noreturn]] inline void fail_to(std::string_view verb, const std::filesystem::path& path,
                                 std::string_view cause) {
  throw Error(fmt::format("cannot {} {}: {}", verb, path.string(), cause));
}

[[noreturn]] inline void fail_to(std::string_view verb, const std::filesystem::path& path,
                                 int code = errno) {
  fail_to(verb, path, std::generic_category().message(code));
}

}  // namespace statelane
