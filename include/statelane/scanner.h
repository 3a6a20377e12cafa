// Finds every end of every pattern of a database.
#pragma once

#include <concepts>
#include <cstddef>
#include <memory>
#include <span>
#include <string_view>

#include "statelane/database.h"
#include "statelane/export.h"
#include "statelane/match.h"
#include "statelane/stream.h"

namespace statelane {

namespace scan {
class Engine;
}

struct ScannerOptions {
  // Tune the scanner to the input as it goes. The matches are the same either way.
  bool learn = true;
};

// One for each thread. Keep it between scans: it holds what it has learned about the input.
//
// A callback takes a `const Match&` and returns Next, or nothing. Matches come by ascending end,
// each (id, end) once; the order at one end is unspecified. Each call returns Next::stop if the
// callback stopped it. A callback may throw, but may not use the same scanner.
class STATELANE_API Scanner {
 public:
  explicit Scanner(Database database, const ScannerOptions& options = {});
  Scanner(Scanner&& other) noexcept;
  Scanner& operator=(Scanner&& other) noexcept;
  ~Scanner();

  // Scans one block. Throws LimitError, after all other matches, if PCRE2 gave up on a pattern.
  template <std::invocable<const Match&> Callback>
  Next scan(std::string_view block, Callback&& on_match) {
    return scan_block(block, detail::sink_of(on_match));
  }

  // Scans the pieces as if they were one block.
  template <std::invocable<const Match&> Callback>
  Next scan_vectored(std::span<const std::string_view> pieces, Callback&& on_match) {
    return scan_pieces(pieces, detail::sink_of(on_match));
  }

  // Scans each block by itself. The callback takes the block's index, then the match.
  template <std::invocable<std::size_t, const Match&> Callback>
  Next scan_batch(std::span<const std::string_view> blocks, Callback&& on_match) {
    std::size_t index = 0;
    auto numbered = [&](const Match& match) { return detail::call(on_match, index, match); };
    return scan_blocks(blocks, index, detail::sink_of(numbered));
  }

  // Scans the next piece of a stream. A stream that was stopped stays so until it is reset.
  template <std::invocable<const Match&> Callback>
  Next write(Stream& stream, std::string_view piece, Callback&& on_match) {
    return write_piece(stream, piece, detail::sink_of(on_match));
  }

  // Reports the matches that waited for the end of the input, and resets the stream.
  template <std::invocable<const Match&> Callback>
  Next close(Stream& stream, Callback&& on_match) {
    return close_stream(stream, detail::sink_of(on_match));
  }

  [[nodiscard]] const Database& database() const noexcept { return database_; }
  // The bytes that it holds now, without the database.
  [[nodiscard]] std::size_t memory() const noexcept;

 private:
  friend struct scan::Access;
  Scanner(Database database, std::unique_ptr<scan::Engine> engine);

  Next scan_block(std::string_view block, detail::Sink sink);
  Next scan_pieces(std::span<const std::string_view> pieces, detail::Sink sink);
  Next scan_blocks(std::span<const std::string_view> blocks, std::size_t& index, detail::Sink sink);
  Next write_piece(Stream& stream, std::string_view piece, detail::Sink sink);
  Next close_stream(Stream& stream, detail::Sink sink);

  Database database_;
  std::unique_ptr<scan::Engine> engine_;
  bool in_use_ = false;
};

}  // namespace statelane
