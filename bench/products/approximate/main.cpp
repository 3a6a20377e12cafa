// Matching with errors, beside edlib, Hyperscan and tre-agrep.
#include <edlib.h>
#include <fmt/core.h>

#include <algorithm>
#include <random>
#include <set>
#include <stdexcept>

#include "bench/contenders/hs_library.h"
#include "bench/support/process.h"
#include "bench/support/product.h"
#include "statelane/statelane.h"

namespace statelane::bench {
namespace {

using Ends = std::vector<std::pair<std::uint64_t, unsigned>>;  // each with its pattern

std::string read_genome(const Folders& folders) {
  const std::string file = read_file(folders.shared / "data/corpus/dna/ecoli.fna");
  std::string genome;
  for (const std::string_view line : split(file, '\n')) {
    if (!line.starts_with('>')) genome += line;
  }
  return genome;
}

// A piece of the genome with `errors` substitutions, or errors of any kind.
std::string draw_read(std::string_view genome, std::size_t size, unsigned errors, bool edits,
                      std::mt19937_64& random) {
  std::string read(genome.substr(random() % (genome.size() - size), size));
  for (; errors > 0; --errors) {
    const std::size_t at = random() % read.size();
    const std::size_t kind = edits ? random() % 3 : 0;
    read.replace(at, kind == 1 ? 0 : 1, kind == 2 ? 0 : 1, "ACGT"[random() % 4]);
  }
  return read;
}

// Returns edlib's seconds and ours, each from the read's text to its least distance.
std::pair<double, double> align_both(const std::string& genome, Pattern read) {
  const Stopwatch peer_watch;
  const EdlibAlignResult aligned =
      edlibAlign(read.text.data(), static_cast<int>(read.text.size()), genome.data(),
                 static_cast<int>(genome.size()),
                 edlibNewAlignConfig(static_cast<int>(read.edit_distance), EDLIB_MODE_HW,
                                     EDLIB_TASK_DISTANCE, nullptr, 0));
  const double peer = peer_watch.seconds();
  const auto expected = static_cast<std::uint32_t>(aligned.editDistance);
  edlibFreeAlignResult(aligned);

  const Stopwatch watch;
  std::uint32_t least = ~0U;
  Finder(Database::compile({std::move(read)})).find(genome, [&](const Found& found) {
    least = std::min(least, found.distance());
  });
  if (least != expected) {
    throw std::runtime_error(fmt::format("distance {}, but edlib has {}", least, expected));
  }
  return {peer, watch.seconds()};
}

Table measure_reads(const Folders& folders) {
  constexpr int kReads = 7;
  const std::string genome = read_genome(folders);
  const double megabytes = static_cast<double>(genome.size()) / kMega;
  std::mt19937_64 random(1);
  Table table({"Bases", "Errors", "edlib, MB/s", "Statelane, MB/s", "Ratio"});
  for (const auto& [size, errors] : {std::pair{20, 1},
                                     {20, 2},
                                     {30, 3},
                                     {50, 5},
                                     {64, 6},
                                     {100, 5},
                                     {100, 10},
                                     {50, 12},
                                     {1000, 100}}) {
    std::vector<double> theirs;
    std::vector<double> ours;
    std::vector<double> ratios;
    for (int i = 0; i < kReads; ++i) {
      Pattern read(draw_read(genome, size, errors, true, random));
      read.edit_distance = errors;
      const auto [peer, own] = align_both(genome, read);
      theirs.push_back(megabytes / peer);
      ours.push_back(megabytes / own);
      ratios.push_back(peer / own);
    }
    table.add({size, errors, median(theirs), median(ours), median(ratios)});
  }
  return table;
}

struct Run {
  double compiling = kAbsent;
  double scanning = kAbsent;
  Ends ends;
};

Run run_ours(const std::vector<Pattern>& patterns, std::string_view text) {
  Run run;
  const Stopwatch compiling;
  Scanner scanner(Database::compile(patterns));
  run.compiling = compiling.seconds();
  const Stopwatch scanning;
  scanner.scan(text, [&](const Match& match) { run.ends.emplace_back(match.end, match.id); });
  run.scanning = scanning.seconds();
  std::ranges::sort(run.ends);
  return run;
}

// The times are absent if it cannot compile the patterns.
Run run_hyperscan(const std::vector<Pattern>& patterns, std::string_view text) {
  static const HsLibrary kHs(HYPERSCAN_LIBRARY);
  const hs_expr_ext_t ext{.flags = HS_EXT_FLAG_HAMMING_DISTANCE,
                          .hamming_distance = patterns.front().hamming_distance};
  const std::vector<const hs_expr_ext_t*> exts(patterns.size(), &ext);
  std::vector<const char*> texts;
  std::vector<unsigned> ids;
  for (const Pattern& pattern : patterns) {
    ids.push_back(static_cast<unsigned>(texts.size()));
    texts.push_back(pattern.text.c_str());
  }
  Run run;
  hs_database_t* database = nullptr;
  hs_compile_error_t* error = nullptr;
  const Stopwatch compiling;
  if (kHs.compile_ext_multi(texts.data(), nullptr, ids.data(), exts.data(), texts.size(),
                            HS_MODE_BLOCK, nullptr, &database, &error) != HS_SUCCESS) {
    fmt::print(stderr, "Hyperscan: {}\n", error->message);
    kHs.free_compile_error(error);
    return run;
  }
  hs_scratch_t* scratch = nullptr;
  check_hs(kHs.alloc_scratch(database, &scratch), "hs_alloc_scratch");
  run.compiling = compiling.seconds();
  const auto note = [](unsigned id, unsigned long long, unsigned long long end, unsigned,
                       void* ends) {
    static_cast<Ends*>(ends)->emplace_back(end, id);
    return 0;
  };
  const Stopwatch scanning;
  check_hs(kHs.scan(database, text.data(), text.size(), 0, scratch, note, &run.ends), "hs_scan");
  run.scanning = scanning.seconds();
  kHs.free_scratch(scratch);
  kHs.free_database(database);
  std::ranges::sort(run.ends);
  return run;
}

Table measure_many(const Folders& folders) {
  const std::string genome = read_genome(folders);
  std::mt19937_64 random(2);
  Table table({"Patterns", "Hyperscan compile, s", "Statelane compile, s", "Hyperscan, MB/s",
               "Statelane, MB/s", "Ratio"});
  for (const std::size_t count : {1, 30, 1000}) {
    // Hyperscan would take minutes for all of the genome.
    const std::string_view shared_part = std::string_view(genome).substr(0, 100'000'000 / count);
    std::vector<Pattern> patterns;
    while (patterns.size() < count) {
      patterns.emplace_back(draw_read(shared_part, 20, 2, false, random)).hamming_distance = 2;
    }
    const Run peer = run_hyperscan(patterns, shared_part);
    Run own = run_ours(patterns, genome);
    std::erase_if(own.ends, [&](const auto& end) { return end.first > shared_part.size(); });
    if (!std::isnan(peer.scanning) && own.ends != peer.ends) {
      throw std::runtime_error(
          fmt::format("{} ends, but Hyperscan has {}", own.ends.size(), peer.ends.size()));
    }
    const double theirs = static_cast<double>(shared_part.size()) / kMega / peer.scanning;
    const double ours = static_cast<double>(genome.size()) / kMega / own.scanning;
    table.add({count, peer.compiling, own.compiling, theirs, ours, ours / theirs});
  }
  return table;
}

// Returns the seconds, and the line numbers that the output has after `before` colons.
std::pair<double, std::set<std::string>> run_for_lines(const Command& command, std::size_t before,
                                                       const Path& output) {
  const Exit exit = Process(command, output).wait();
  if (exit.status > 1)
    throw std::runtime_error(command[0] + ": " + read_file(Process::errors_of(output)));
  const std::string text = read_file(output);
  std::set<std::string> lines;
  for (const std::string_view line : split(text, '\n')) lines.emplace(split(line, ':').at(before));
  return {exit.seconds, lines};
}

Table measure_words(const Folders& folders) {
  const TemporaryFolder scratch(folders.build);
  const std::string books = folders.shared / "data/corpus/text/en-books.txt";
  const auto colons = static_cast<std::size_t>(std::ranges::count(books, ':'));
  Table table({{"Pattern", 22}, "Errors", "Lines", "tre-agrep, s", "Statelane, s", "Ratio"});
  for (const auto& [pattern, errors] : {std::pair{"government", "2"},
                                        {"Havisham", "2"},
                                        {"window", "2"},
                                        {"[A-Z][a-z]+ Havisham", "1"}}) {
    const auto [peer, their_lines] =
        run_for_lines({"env", "LC_ALL=C", "tre-agrep", "-n", "-E", errors, pattern, books}, 0,
                      scratch.path() / "theirs");
    const auto [own, lines] = run_for_lines(
        {folders.build / "statelane", "scan", "-j", "1", "--errors", errors, "-e", pattern, books},
        colons + 1, scratch.path() / "ours");
    if (lines != their_lines) {
      throw std::runtime_error(fmt::format("{}: {} lines, but tre-agrep has {}", pattern,
                                           lines.size(), their_lines.size()));
    }
    table.add({fmt::format("`{}`", pattern), errors, lines.size(), peer, own, peer / own});
  }
  return table;
}

}  // namespace
}  // namespace statelane::bench

int main(int argc, char** argv) {
  using namespace statelane::bench;
  return run_product(argc, argv,
                     {{"approximate-reads", measure_reads},
                      {"approximate-many", measure_many},
                      {"approximate-words", measure_words}});
}
