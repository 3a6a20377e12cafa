// In-silico PCR: finds the stretches of a sequence that pairs of primers would amplify.
//
// An amplicon begins with one primer of a pair, and ends with the reverse complement of the other.
// The two sites do not overlap. It is on the reverse strand if the reverse primer begins it.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "statelane/scanner.h"
#include "support/bytes.h"

namespace statelane::amplicons {

// Both read from 5' to 3', in IUPAC codes.
struct PrimerPair {
  std::string name;
  std::string forward;
  std::string reverse;
};

struct AmpliconOptions {
  u32 mismatches = 0;  // in each primer
  // If it is set, every amplicon up to this length is found. Otherwise only the longest is, for
  // each pair and strand.
  std::optional<u64> max_length;
  bool circular = false;
};

struct Amplicon {
  std::size_t pair = 0;
  u64 start = 0;
  u64 end = 0;  // past the sequence's length if it wraps round
  char strand = '+';
  u32 mismatches = 0;  // in both primers together
  std::string bases;   // beginning with the forward primer
};

// Throws Error, which gives the cause alone, unless the primer can be searched for.
void check_primer(std::string_view primer, u32 mismatches);

class AmpliconFinder {
 public:
  // The primers have passed check_primer().
  AmpliconFinder(const std::vector<PrimerPair>& pairs, const AmpliconOptions& options);

  // The sequence is in upper case. Amplicons come by pair, then strand, then start and end.
  void find(std::string_view sequence, const std::function<void(const Amplicon&)>& found);

 private:
  void find_sites(std::string_view sequence);
  void pair_sites(std::string_view sequence, u32 opening,
                  const std::function<void(const Amplicon&)>& found) const;
  [[nodiscard]] Amplicon amplicon_of(std::string_view sequence, u32 opening, u64 start,
                                     u64 closing_start) const;

  AmpliconOptions options_;
  // For each pair and strand, the primer that opens an amplicon and the one that closes it, as
  // they read on the forward strand.
  std::vector<std::string> primers_;
  std::size_t longest_ = 0;
  Scanner scanner_;
  std::vector<std::vector<u64>> sites_;  // for each primer, the starts in ascending order
  std::vector<u32> primers_found_;       // those that have a site
};

}  // namespace statelane::amplicons
