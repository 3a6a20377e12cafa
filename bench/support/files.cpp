#include "bench/support/files.h"

#include <fmt/core.h>
#include <unistd.h>

#include <fstream>
#include <system_error>

namespace statelane::bench {

std::string read_file(const Path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::system_error(errno, std::generic_category(), path.string());
  // Files under /proc do not know their size.
  std::string bytes;
  std::string piece(1 << 16, '\0');
  while (file.read(piece.data(), std::ssize(piece)) || file.gcount() > 0) {
    bytes.append(piece, 0, file.gcount());
  }
  if (file.bad()) throw std::system_error(errno, std::generic_category(), path.string());
  return bytes;
}

void write_file(const Path& path, std::string_view bytes, std::size_t copies) {
  std::filesystem::create_directories(path.parent_path());
  const Path temporary = fmt::format("{}.{}.tmp", path.string(), getpid());
  std::ofstream file(temporary, std::ios::binary);
  for (std::size_t i = 0; i < copies; ++i) file.write(bytes.data(), std::ssize(bytes));
  file.close();
  if (!file) {
    const int cause = errno;
    std::filesystem::remove(temporary);
    throw std::system_error(cause, std::generic_category(), path.string());
  }
  std::filesystem::rename(temporary, path);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  while (!text.empty()) {
    parts.push_back(text.substr(0, text.find(separator)));
    text.remove_prefix(std::min(text.size(), parts.back().size() + 1));
  }
  return parts;
}

TemporaryFolder::TemporaryFolder(const Path& parent)
    : path_(parent / fmt::format("bench-{}.tmp", getpid())) {
  std::filesystem::create_directories(path_);
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace statelane::bench
