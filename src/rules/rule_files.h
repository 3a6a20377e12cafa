// Gets the text of rule files, wherever they lie: alone, in a folder, or in an archive.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "inputs/content.h"

namespace statelane::rules {

inline constexpr std::size_t kRuleFileLimit = std::size_t{1} << 30;

// One file of a folder or an archive.
struct ListedFile {
  std::string name;  // with the path of the folder or the archive before it
  std::function<std::shared_ptr<inputs::Content>()> open;  // throws Error with the cause alone
};

[[nodiscard]] ListedFile file_at(const std::string& path);

// Without a byte-order mark, and decoded from UTF-16 or UTF-32. Throws Error, which gives the cause
// alone.
[[nodiscard]] std::string text_of_rules(inputs::Content& content);

// Whether it is an archive or a compressed file.
[[nodiscard]] bool is_packed(inputs::Content& content);
// The files in such content, in the order of their names. Throws Error, which gives the cause
// alone.
[[nodiscard]] std::vector<ListedFile> unpack(const std::shared_ptr<inputs::Content>& content,
                                             const std::string& path);

}  // namespace statelane::rules
