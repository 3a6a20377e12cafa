// Turns a window's matches into findings, and gives them to a buffer of the output.
#pragma once

#include <array>

#include "search/chunk.h"
#include "search/window.h"

namespace statelane::search {

// One for each thread.
class FindingWriter {
 public:
  void write(const Document& document, const Window& window, const Matches& matches,
             SearchOutput::Buffer& buffer);

 private:
  struct Source;

  void write_run(std::span<const Found> run, const Source& source, LineTracker& lines);
  static void fill_plain(std::span<Finding> batch, const Found* found, const Source& source,
                         LineTracker& lines) noexcept;
  void add_details(const Found& found, const Source& source, Finding& finding);

  // Matches go to the buffer in batches that are long beside a virtual call, and fit the L1 cache.
  std::array<Finding, 64> batch_;
  std::vector<Finding::Group> groups_;
};

}  // namespace statelane::search
