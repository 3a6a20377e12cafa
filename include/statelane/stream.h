// The place of a scan in input that comes in pieces.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "statelane/database.h"
#include "statelane/export.h"

namespace statelane {

namespace scan {
class StreamState;
}

// Small, and tied to no Scanner: any scanner of its database continues it, on any thread.
class STATELANE_API Stream {
 public:
  // Throws PatternError for the first pattern that cannot stream.
  explicit Stream(Database database);
  Stream(const Stream& other);
  Stream(Stream&& other) noexcept;
  Stream& operator=(Stream other) noexcept;
  ~Stream();

  // The number of bytes written so far.
  [[nodiscard]] std::uint64_t offset() const noexcept;
  // Goes back to offset 0 and reports nothing.
  void reset() noexcept;
  // The bytes that it holds now.
  [[nodiscard]] std::size_t memory() const noexcept;

  // A compact form, which expand() turns back into a stream of the same database.
  [[nodiscard]] std::string compress() const;
  // Throws FormatError.
  [[nodiscard]] static Stream expand(Database database, std::string_view compressed);

 private:
  friend struct scan::Access;

  Database database_;
  scan::StreamState* state_;
};

}  // namespace statelane
