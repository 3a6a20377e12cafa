// libarchive, reading the entries of one archive. It writes nothing to disk.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "inputs/container.h"

struct archive;

namespace statelane::inputs::archive {

// As a Reader, it gives the data of the current entry. Errors give the cause alone.
class Handle final : public Reader {
 public:
  // The formats from `seven_zip` on need a source that can seek.
  enum class Format { tar, cpio, ar, zip, seven_zip, rar, cab, iso };

  // Where libarchive gets the archive's bytes.
  class Source {
   public:
    virtual ~Source() = default;

    // The bytes stay valid until the next call. There are none at the end.
    [[nodiscard]] virtual Bytes next_block() = 0;
    // As lseek(). It gives nothing if it cannot seek.
    [[nodiscard]] virtual std::optional<std::int64_t> seek(std::int64_t /*offset*/,
                                                           int /*whence*/) {
      return std::nullopt;
    }
  };

  struct Entry {
    std::string name;
    std::string link;       // the target, if it is a link
    bool has_data = false;  // it is not a folder, a link or a device
    bool encrypted = false;
  };

  // `source` outlives it, and is first used by next_entry().
  Handle(Source& source, Format format);
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;

  // As --input-format spells it.
  [[nodiscard]] static std::string name_of(Format format);

  // It gives nothing at the end, or once an error has been thrown that nothing can be read after.
  [[nodiscard]] std::optional<Entry> next_entry();
  [[nodiscard]] std::size_t read(std::span<u8> into) override;
  [[nodiscard]] bool wait(std::chrono::milliseconds /*timeout*/) override { return true; }
  // Reads the rest of the entry's data, and drops it.
  void skip_data();

  // The offset in the archive up to which libarchive has consumed it.
  [[nodiscard]] u64 position() const;
  // The bytes of the entry that libarchive has handed over, without the holes of a sparse file.
  [[nodiscard]] u64 stored_size() const noexcept { return stored_; }
  // How often a damaged stretch had to be skipped to find a header.
  [[nodiscard]] u64 damaged_headers() const noexcept { return damaged_headers_; }
  [[nodiscard]] bool ended() const noexcept { return ended_; }

 private:
  void open();
  [[nodiscard]] bool take_data();
  [[noreturn]] void fail(int result);

  Source& source_;
  Format format_;
  std::string failure_;  // of the source
  bool opened_ = false;
  bool source_ended_ = false;
  bool ended_ = false;
  u64 damaged_headers_ = 0;

  Bytes data_;    // of the entry, not yet read
  u64 hole_ = 0;  // the zeros of a sparse file that come before `data_`
  u64 offset_ = 0;
  u64 stored_ = 0;
  bool entry_ended_ = true;
  std::unique_ptr<struct ::archive, int (*)(struct ::archive*)> handle_;
};

// The member for an entry that `handle` has just read.
[[nodiscard]] Member member_of(const Handle::Entry& entry, Handle& handle);

}  // namespace statelane::inputs::archive
