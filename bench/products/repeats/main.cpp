// The repeat finder on a genome, beside a loop that compares one base at a time, and beside Tandem
// Repeats Finder.
#include <algorithm>
#include <random>
#include <set>
#include <stdexcept>

#include "bench/support/process.h"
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

// How many of `spans` have at least half of their bases in `others`.
std::size_t count_covered(const Spans& spans, const Spans& others) {
  return std::ranges::count_if(spans, [&](const std::pair<u64, u64>& span) {
    u64 covered = 0;
    u64 from = span.first;
    for (const auto& [start, end] : others) {
      const u64 to = std::min(end, span.second);
      covered += less_or_zero(to, std::max(start, from));
      if (start < to) from = std::max(from, to);
    }
    return 2 * covered >= span.second - span.first;
  });
}

void compare_with_trf(const char* name, const Path& fasta, const Folders& folders,
                      const Path& output, Table& table) {
  const double peer =
      Process({"trf", fasta, "2", "7", "7", "80", "10", "50", "500", "-h", "-ngs"}, output)
          .wait()
          .seconds;
  Spans theirs;
  const std::string listed = read_file(output);
  for (const std::string_view line : split(listed, '\n')) {
    if (line.starts_with('@')) continue;
    const std::vector<std::string_view> fields = split(line, ' ');
    theirs.emplace(std::stoull(std::string(fields.at(0))) - 1,
                   std::stoull(std::string(fields.at(1))));
  }
  const Exit own =
      Process({folders.build / "statelane", "repeats", "--indels", fasta}, output).wait();
  if (own.status > 1) throw std::runtime_error(read_file(Process::errors_of(output)));
  Spans ours;
  const std::string printed = read_file(output);
  for (const std::string_view line : split(printed, '\n')) {
    const std::vector<std::string_view> fields = split(line, '\t');
    ours.emplace(std::stoull(std::string(fields.at(1))), std::stoull(std::string(fields.at(2))));
  }
  table.add({name, theirs.size(), count_covered(theirs, ours), ours.size(), peer, own.seconds,
             peer / own.seconds});
}

Table measure_indels(const Folders& folders) {
  const Path genome = folders.shared / "data/corpus/dna/ecoli.fna";
  const TemporaryFolder work(folders.build);
  std::string shuffled = sequence_of(read_file(genome));
  std::ranges::shuffle(shuffled, std::mt19937_64(1));
  write_file(work.path() / "shuffled.fa", ">shuffled\n" + shuffled + '\n');
  Table table({{"Sequence", 20},
               "trf's repeats",
               "Of those, found",
               "Statelane's repeats",
               "trf, s",
               "Statelane, s",
               "Times as fast"});
  compare_with_trf("*E. coli*", genome, folders, work.path() / "out", table);
  compare_with_trf("Its bases, shuffled", work.path() / "shuffled.fa", folders, work.path() / "out",
                   table);
  return table;
}

}  // namespace
}  // namespace statelane::bench

int main(int argc, char** argv) {
  using namespace statelane::bench;
  return run_product(argc, argv, {{"repeats", measure}, {"repeats-indels", measure_indels}});
}
