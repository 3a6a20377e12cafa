// Runs the engine in every way, and compares it with the reference matcher.
#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "scan/access.h"
#include "statelane/statelane.h"
#include "support/conformance.h"
#include "support/generator.h"
#include "support/reference.h"

namespace statelane::test {

using scan::Access;
using scan::Tuning;

inline constexpr std::array kFilters{Tuning::Filter::automatic, Tuning::Filter::nibbles,
                                     Tuning::Filter::grams};
inline constexpr std::array kVerifies{Tuning::Verify::automatic,   Tuning::Verify::programs,
                                      Tuning::Verify::offset_sets, Tuning::Verify::bitmaps,
                                      Tuning::Verify::dfa,         Tuning::Verify::nfa};

[[nodiscard]] Tuning random_tuning(Random& random);
[[nodiscard]] std::string describe(const Tuning& tuning);

// These return the matches of one call, sorted, and throw if they did not come by ascending end.
// The engine sees a short-lived copy of the input that touches an unreadable page, before and
// after it by turns.
[[nodiscard]] Matches scan_block(Scanner& scanner, std::string_view block);
[[nodiscard]] Matches write_piece(Scanner& scanner, Stream& stream, std::string_view piece);
[[nodiscard]] Matches close_stream(Scanner& scanner, Stream& stream);

// All matches of a new stream, sorted.
[[nodiscard]] Matches scan_stream(Scanner& scanner, const std::vector<std::string_view>& pieces);
[[nodiscard]] std::vector<std::string_view> cut_evenly(std::string_view input, std::size_t size);
[[nodiscard]] std::vector<std::string_view> cut_randomly(std::string_view input, Random& random);

void append(Matches& to, const Matches& more);

enum class Mode {
  block,
  vectored,
  stream,
  restless_stream,  // copied, compressed and moved to another scanner between writes
  joined,           // each piece scanned ahead, then joined; first_only is dropped
};

// One scanner scans the inputs in turn.
struct Trial {
  std::vector<Pattern> patterns;
  std::vector<std::string> inputs;
  Tuning tuning;
  Mode mode = Mode::block;
  u64 cut_seed = 0;
  bool sampled = false;  // the first input is the database's sample
};

// A failure's message holds the smallest trial that was found to fail too.
[[nodiscard]] testing::AssertionResult agrees_with_reference(Trial trial);

}  // namespace statelane::test
