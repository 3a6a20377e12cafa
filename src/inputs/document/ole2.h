// Reads the streams of an OLE2 compound file, and the compressed source of the macros in them.
//
// libgsf is not used, since it does not tell which sectors belong to no stream. Those have to be
// scanned too: they may hold text that was deleted.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace statelane::inputs::document {

// For all the streams of a file, and for one macro.
inline constexpr std::size_t kOle2SizeLimit = std::size_t{256} << 20;

struct Ole2File {
  struct Stream {
    std::string name;  // with `_` for all but printable ASCII
    std::string bytes;
  };

  std::vector<Stream> streams;
  std::string trouble;  // why some may be missing or short
  bool has_header = false;
  // On request: the bytes of the file that no stream holds, and then the names of its entries.
  std::string rest;
};

enum class Ole2Rest { drop, keep };

[[nodiscard]] Ole2File read_ole2(std::string_view bytes, Ole2Rest rest = Ole2Rest::drop);

// It gives nothing unless the stream is a VBA module. It stops soon after the limit.
[[nodiscard]] std::optional<std::string> macro_source(std::string_view stream);

}  // namespace statelane::inputs::document
