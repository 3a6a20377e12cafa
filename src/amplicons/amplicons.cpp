// One scan finds the sites of all primers on both strands, and the sites are then paired.

#include "amplicons/amplicons.h"

#include <fmt/core.h>

#include <algorithm>

#include "inputs/sequence/strands.h"
#include "rules/iupac.h"

namespace statelane::amplicons {
namespace {

using inputs::sequence::reverse_complement;

std::string in_upper_case(std::string primer) {
  for (char& letter : primer) letter = char(letter & ~0x20);
  return primer;
}

std::vector<std::string> primers_of(const std::vector<PrimerPair>& pairs) {
  std::vector<std::string> primers;
  for (const PrimerPair& pair : pairs) {
    const std::string forward = in_upper_case(pair.forward);
    const std::string reverse = in_upper_case(pair.reverse);
    primers.insert(primers.end(),
                   {forward, reverse_complement(reverse), reverse, reverse_complement(forward)});
  }
  return primers;
}

Database compile_primers(const std::vector<std::string>& primers, u32 mismatches) {
  std::vector<Pattern> patterns;
  patterns.reserve(primers.size());
  for (const std::string& primer : primers)
    patterns.emplace_back(rules::spell_out_codes(primer, true)).hamming_distance = mismatches;
  return Database::compile(patterns);
}

// The sequence from `start` on, going round its end if need be.
std::string wrapped(std::string_view sequence, u64 start, u64 length) {
  std::string bases(sequence.substr(start % sequence.size(), length));
  return bases.append(sequence.substr(0, length - bases.size()));
}

}  // namespace

void check_primer(std::string_view primer, u32 mismatches) {
  if (primer.empty()) throw Error("a primer is empty");
  for (const char letter : primer) {
    if (!is_letter(letter) || !rules::is_code(letter))
      throw Error(fmt::format("the primer '{}' has a character that is no IUPAC code", primer));
  }
  if (primer.size() <= mismatches) {
    throw Error(
        fmt::format("with {} mismatches the primer '{}' matches everywhere", mismatches, primer));
  }
}

AmpliconFinder::AmpliconFinder(const std::vector<PrimerPair>& pairs, const AmpliconOptions& options)
    : options_(options),
      primers_(primers_of(pairs)),
      scanner_(compile_primers(primers_, options.mismatches)),
      sites_(primers_.size()) {
  for (const std::string& primer : primers_) longest_ = std::max(longest_, primer.size());
}

void AmpliconFinder::find_sites(std::string_view sequence) {
  for (const u32 primer : primers_found_) sites_[primer].clear();
  primers_found_.clear();
  const auto add = [&](u32 primer, u64 start) {
    if (sites_[primer].empty()) primers_found_.push_back(primer);
    sites_[primer].push_back(start);
  };
  scanner_.scan(sequence,
                [&](const Match& match) { add(match.id, match.end - primers_[match.id].size()); });
  if (options_.circular) {
    const u64 reach = std::min(longest_ - 1, sequence.size());
    const std::string join =
        std::string(sequence.substr(sequence.size() - reach)).append(sequence.substr(0, reach));
    scanner_.scan(join, [&](const Match& match) {
      const u64 start = match.end - primers_[match.id].size();
      if (start < reach && match.end > reach) add(match.id, sequence.size() - reach + start);
    });
  }
  std::ranges::sort(primers_found_);
}

Amplicon AmpliconFinder::amplicon_of(std::string_view sequence, u32 opening, u64 start,
                                     u64 closing_start) const {
  const std::string& first = primers_[opening];
  const std::string& last = primers_[opening + 1];
  Amplicon amplicon{opening / 4, start, closing_start + last.size(), opening % 4 == 0 ? '+' : '-'};
  amplicon.bases = wrapped(sequence, start, amplicon.end - start);
  for (std::size_t at = 0; at < first.size(); ++at)
    amplicon.mismatches += rules::code_matches(first[at], amplicon.bases[at]) ? 0 : 1;
  for (std::size_t at = 0; at < last.size(); ++at)
    amplicon.mismatches +=
        rules::code_matches(last[at], amplicon.bases[closing_start - start + at]) ? 0 : 1;
  if (amplicon.strand == '-') amplicon.bases = reverse_complement(amplicon.bases);
  return amplicon;
}

void AmpliconFinder::pair_sites(std::string_view sequence, u32 opening,
                                const std::function<void(const Amplicon&)>& found) const {
  const u64 opening_size = primers_[opening].size();
  const u64 closing_size = primers_[opening + 1].size();
  const u64 most = std::min<u64>(options_.max_length.value_or(sequence.size()), sequence.size());
  if (most < opening_size + closing_size) return;
  // On a circle, each closing site is met again one turn later.
  std::vector<u64> closings = sites_[opening + 1];
  if (options_.circular) {
    for (const u64 start : sites_[opening + 1]) closings.push_back(start + sequence.size());
  }
  std::optional<std::pair<u64, u64>> longest;
  for (const u64 start : sites_[opening]) {
    const auto first = std::ranges::lower_bound(closings, start + opening_size);
    const auto end = std::ranges::upper_bound(closings, start + most - closing_size);
    if (options_.max_length) {
      for (const u64 closing : std::span(first, end))
        found(amplicon_of(sequence, opening, start, closing));
    } else if (first != end && (!longest || end[-1] - start > longest->second - longest->first)) {
      longest = {start, end[-1]};
    }
  }
  if (longest) found(amplicon_of(sequence, opening, longest->first, longest->second));
}

void AmpliconFinder::find(std::string_view sequence,
                          const std::function<void(const Amplicon&)>& found) {
  find_sites(sequence);
  for (const u32 primer : primers_found_) {
    if (primer % 2 == 0) pair_sites(sequence, primer, found);
  }
}

}  // namespace statelane::amplicons
