// A folder that lasts as long as a test.
#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <string>
#include <string_view>

namespace statelane::test {

class Scratch {
 public:
  Scratch() : folder_(std::filesystem::temp_directory_path() / "statelane-XXXXXX") {
    if (mkdtemp(folder_.data()) == nullptr) throw std::runtime_error("cannot make " + folder_);
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  [[nodiscard]] const std::string& folder() const noexcept { return folder_; }
  [[nodiscard]] std::string path(const std::string& name) const { return folder_ + '/' + name; }

  // Returns the path.
  std::string write(const std::string& name, std::string_view content) const {
    std::filesystem::create_directories(std::filesystem::path(path(name)).parent_path());
    std::ofstream(path(name), std::ios::binary) << content;
    return path(name);
  }

  [[nodiscard]] std::string read(const std::string& name) const {
    std::string content(std::filesystem::file_size(path(name)), '\0');
    std::ifstream(path(name), std::ios::binary).read(content.data(), std::ssize(content));
    return content;
  }

 private:
  std::string folder_;
};

// The bytes of UTF-16 or UTF-32 text.
template <class Unit>
[[nodiscard]] std::string encoded(const Unit* text, bool big_endian = false) {
  std::string bytes;
  for (const Unit unit : std::basic_string_view(text)) {
    for (std::size_t i = 0; i < sizeof(Unit); ++i) {
      bytes += static_cast<char>(unit >> (8 * (big_endian ? sizeof(Unit) - 1 - i : i)));
    }
  }
  return bytes;
}

}  // namespace statelane::test
