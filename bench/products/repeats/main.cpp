// The repeat finder on a genome, beside a loop that compares one base at a time.
#include <algorithm>
#include <set>
#include <stdexcept>

#include "bench/support/clock.h"
#include "bench/support/product.h"
#include "inputs/input.h"
#include "inputs/memory.h"
#include "inputs/sequence/records.h"
#include "statelane/repeats/repeats.h"

namespace statelane::bench {
namespace {

using Spans = std::set<std::pair<u64, u64>>;

std::string sequence_of(std::string_view fasta) {
  const auto records =
      inputs::sequence::open_records(std::make_unique<inputs::BytesReader>(bytes_of(fasta)));
  std::string bases;
  bases.reserve(fasta.size());
  if (const auto record = records->next())
    inputs::append_from(*record->reader, fasta.size(), bases);
  return bases;
}

// It also gives the repeats that lie within one of a shorter period.
Spans by_plain_loop(const std::string& bases, const RepeatOptions& options) {
  Spans spans;
  for (std::size_t period = 1; period <= options.max_period; ++period) {
    const std::size_t allowed = std::min<std::size_t>(options.mismatches, period - 1);
    const std::size_t shortest = std::max<std::size_t>(options.min_length, 2 * period);
    std::size_t failures = 0;
    std::size_t squares = 0;  // that end at the last positions, one after another
    for (std::size_t at = period; at <= bases.size(); ++at) {
      failures += bases[at] != bases[at - period] ? 1 : 0;
      if (at >= 2 * period) failures -= bases[at - period] != bases[at - 2 * period] ? 1 : 0;
      const bool goes_on = at < bases.size() && at + 1 >= 2 * period && failures <= allowed;
      const std::size_t length = squares + 2 * period - 1;
      if (length >= shortest && !goes_on) spans.emplace(at - length, at);
      squares = goes_on ? squares + 1 : 0;
    }
  }
  return spans;
}

// The spans that lie within no other.
Spans outermost(const Spans& spans) {
  Spans result;
  for (const auto& [start, end] : spans) {
    if (!result.empty() && result.rbegin()->second >= end) continue;
    if (!result.empty() && result.rbegin()->first == start) result.erase(std::prev(result.end()));
    result.emplace(start, end);
  }
  return result;
}

Table measure(const Folders& folders) {
  const std::string fasta = read_file(folders.shared / "data/corpus/dna/ecoli.fna");
  const double megabytes = static_cast<double>(fasta.size()) / kMega;
  Table table(
      {"Periods up to", "Mismatches", "Repeats", "Statelane, MB/s", "Plain loop, MB/s", "Ratio"});
  for (const RepeatOptions& options :
       {RepeatOptions{}, RepeatOptions{.max_period = 100}, RepeatOptions{.mismatches = 1}}) {
    std::vector<std::pair<u64, u64>> found;
    RepeatFinder finder(options, [&](const Repeat& r) { found.emplace_back(r.start, r.end); });
    std::vector<double> rounds(5);
    for (double& round : rounds) {
      found.clear();
      const Stopwatch watch;
      finder.write(sequence_of(fasta));
      finder.finish();
      round = watch.seconds();
    }
    const Stopwatch watch;
    const Spans expected = by_plain_loop(sequence_of(fasta), options);
    const double plain = watch.seconds();
    if (outermost({found.begin(), found.end()}) != outermost(expected)) {
      throw std::runtime_error("the repeats differ");
    }
    const double own = median(rounds);
    table.add({options.max_period, options.mismatches, found.size(), megabytes / own,
               megabytes / plain, plain / own});
  }
  return table;
}

}  // namespace
}  // namespace statelane::bench

int main(int argc, char** argv) {
  return statelane::bench::run_product(argc, argv, {{"repeats", statelane::bench::measure}});
}
