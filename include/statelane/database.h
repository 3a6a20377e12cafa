// A compiled set of patterns.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <memory>
#include <string_view>
#include <vector>

#include "statelane/error.h"
#include "statelane/export.h"
#include "statelane/pattern.h"

namespace statelane {

namespace scan {
struct Access;
class Storage;
}  // namespace scan

struct CompileOptions {
  // Refuse the patterns that cannot run in a Stream.
  bool streams = false;
  // Typical input. Scanners then start out tuned to it; the matches are the same.
  std::string_view sample;
  // If set, it is told of each bad pattern, which then never matches. Otherwise the first throws.
  std::function<void(const PatternError&)> on_error;
};

// Immutable, cheap to copy, and safe to share between threads.
class STATELANE_API Database {
 public:
  // Throws PatternError.
  [[nodiscard]] static Database compile(const std::vector<Pattern>& patterns,
                                        const CompileOptions& options = {});
  // Reads a saved database into memory, so later changes to the file do not reach it. Throws
  // FormatError, or Error if the file cannot be read.
  [[nodiscard]] static Database load(const std::filesystem::path& path);
  // Copies the result of bytes(). Throws FormatError.
  [[nodiscard]] static Database from_bytes(std::string_view bytes);

  // Replaces `path` whole or not at all. Throws Error.
  void save(const std::filesystem::path& path) const;
  [[nodiscard]] std::string_view bytes() const noexcept;

  // The number of patterns.
  [[nodiscard]] std::size_t size() const noexcept;
  [[nodiscard]] Pattern pattern(std::size_t index) const;
  [[nodiscard]] bool can_stream() const noexcept;

 private:
  friend struct scan::Access;
  explicit Database(std::shared_ptr<const scan::Storage> storage);

  std::shared_ptr<const scan::Storage> storage_;
};

}  // namespace statelane
