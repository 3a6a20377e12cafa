// Whole files in and out. Each function throws std::runtime_error, naming the file.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace statelane::bench {

using Path = std::filesystem::path;

[[nodiscard]] std::string read_file(const Path& path);
// Writes `copies` of the bytes. The file appears whole or not at all, and its folder is made.
void write_file(const Path& path, std::string_view bytes, std::size_t copies = 1);

// The parts between separators. A last separator ends a part and begins none.
[[nodiscard]] std::vector<std::string_view> split(std::string_view text, char separator);

// A new folder that goes away with this object.
class TemporaryFolder {
 public:
  explicit TemporaryFolder(const Path& parent);
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  [[nodiscard]] const Path& path() const noexcept { return path_; }

 private:
  Path path_;
};

}  // namespace statelane::bench
