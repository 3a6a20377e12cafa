// libarchive, reading one format from a Reader. It never seeks, and writes nothing to disk.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "inputs/reader.h"

struct archive;

namespace statelane::inputs::archive {

// Errors give the cause alone.
class Handle {
 public:
  static constexpr std::size_t kBlock = std::size_t{64} << 10;

  enum class Format { tar, zip, bzip2, zstd };

  struct Entry {
    std::string name;
    bool has_data = false;  // it is no folder, link or device
    bool encrypted = false;
  };

  Handle(std::unique_ptr<Reader> source, Format format);
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;

  // Nothing at the end, or once an error has been thrown that nothing can be read after.
  [[nodiscard]] std::optional<Entry> next_entry();
  // Of the entry, as Reader::read().
  [[nodiscard]] std::size_t read(std::span<u8> into);

 private:
  struct Free {
    void operator()(struct ::archive* handle) const noexcept;
  };

  [[nodiscard]] Bytes take_block() noexcept;
  [[nodiscard]] bool take_data();
  void check_end();
  [[noreturn]] void fail(int result);

  std::unique_ptr<Reader> source_;
  Format format_;
  std::vector<u8> block_ = std::vector<u8>(kBlock);
  std::string tail_;     // the last bytes of the source
  std::string failure_;  // of the source
  bool source_ended_ = false;
  bool ended_ = false;

  Bytes data_;    // of the entry, not yet read
  u64 hole_ = 0;  // the zeros of a sparse file that come before `data_`
  u64 offset_ = 0;
  bool entry_ended_ = false;
  std::unique_ptr<struct ::archive, Free> handle_;
};

}  // namespace statelane::inputs::archive
