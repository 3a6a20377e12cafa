// The streams of an OLE2 compound file, and the VBA source in them. Signatures for Office
// documents are written for that source, which the file holds only compressed.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace statelane::rules::clamav {

// For all the streams of a file, and for one macro.
inline constexpr std::size_t kOle2SizeLimit = std::size_t{256} << 20;

struct Ole2File {
  struct Stream {
    std::string name;  // with `_` for all but printable ASCII
    std::string bytes;
  };

  std::vector<Stream> streams;
  std::string trouble;  // why some may be missing or short
};

[[nodiscard]] Ole2File read_ole2(std::string_view bytes);

// Nothing unless the stream is a VBA module. It stops soon after the limit.
[[nodiscard]] std::optional<std::string> macro_source(std::string_view stream);

}  // namespace statelane::rules::clamav
