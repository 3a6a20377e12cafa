// What a C++ program does with the blocks that measure.py gives to the Python module.
#include "statelane/scanner.h"

using statelane::Scanner;

#pragma GCC visibility push(default)
extern "C" {

Scanner* open_scanner(const char* database) {
  return new Scanner(statelane::Database::load(database));
}

void close_scanner(Scanner* scanner) { delete scanner; }

// Returns the sum of the matches' ids and ends.
std::uint64_t scan_blocks(Scanner* scanner, const char* const* blocks, std::size_t count,
                          std::size_t size) {
  std::uint64_t sum = 0;
  for (const char* block : std::span(blocks, count)) {
    scanner->scan({block, size},
                  [&](const statelane::Match& match) { sum += match.id + match.end; });
  }
  return sum;
}
}
#pragma GCC visibility pop
