// An open file, pipe or device. Files are read, not mapped, so one that shrinks does no harm.
#pragma once

#include <sys/stat.h>

#include <memory>
#include <string>
#include <string_view>

#include "inputs/reader.h"

namespace statelane::inputs {

inline constexpr std::string_view kStandardInput = "-";

// Its errors name the cause but not the path, which the caller adds.
class File final : public Reader {
 public:
  explicit File(const std::string& path);
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File() override;
  // It has no name, so it is gone when it is closed, or when the process is.
  [[nodiscard]] static std::unique_ptr<File> temporary();

  [[nodiscard]] std::size_t read(std::span<u8> into) override;
  [[nodiscard]] bool wait(std::chrono::milliseconds timeout) override;
  // Fills `into` unless the file ends first. Any thread may call it.
  [[nodiscard]] std::size_t read_at(u64 offset, std::span<u8> into) const;
  // Writes to the end of a temporary file.
  void append(Bytes bytes) const;

  [[nodiscard]] bool regular() const noexcept { return S_ISREG(status_.st_mode); }
  // The size that the file had when it was opened.
  [[nodiscard]] u64 size() const noexcept { return status_.st_size; }
  // The offset at which the next read() starts.
  [[nodiscard]] u64 position() const noexcept;
  [[nodiscard]] bool same_as(const struct stat& other) const noexcept {
    return status_.st_dev == other.st_dev && status_.st_ino == other.st_ino;
  }

 private:
  explicit File(int descriptor);

  int descriptor_;
  struct stat status_ {};
};

}  // namespace statelane::inputs
