#include <random>

#include "bench/products/index/collection.h"
#include "bench/products/index/fm_index.h"
#include "bench/support/clock.h"
#include "bench/support/process.h"
#include "statelane/index/build.h"

namespace statelane::bench {
namespace {

constexpr std::array kLargeFiles{"text/en-books.txt", "dna/ecoli.fna"};

Index index_of(const Path& file, const Path& folder, IndexLayout layout) {
  const Path output = folder / (layout == IndexLayout::fast ? "fast" : "small");
  build_index({file}, output, {.layout = layout, .threads = 1, .rebuild = true});
  return Index(output);
}

double per_byte(std::uint64_t bytes, std::uint64_t input) { return double(bytes) / double(input); }

Table sizes(const Folders& folders) {
  const Path corpus = folders.shared / "data/corpus";
  std::vector<Path> files;
  for (const char* folder : {"calgary", "canterbury"}) {
    for (const auto& entry : std::filesystem::directory_iterator(corpus / folder))
      files.push_back(entry.path());
  }
  std::sort(files.begin(), files.end());
  for (const char* name : kLargeFiles) files.push_back(corpus / name);

  const TemporaryFolder work(folders.build);
  Table table{
      {"File", 24},       {"Bytes", 8},       "Fast", "Fast: locating", "Small", "Small: locating",
      "Fast: MB/s built", "Small: MB/s built"};
  for (const Path& file : files) {
    const std::uint64_t size = std::filesystem::file_size(file);
    std::vector<Cell> row{file.lexically_relative(corpus).string(), size};
    std::vector<Cell> speeds;
    for (const IndexLayout layout : {IndexLayout::fast, IndexLayout::small}) {
      const Stopwatch watch;
      const IndexStatistics all = index_of(file, work.path(), layout).statistics();
      speeds.emplace_back(double(size) / kMega / watch.seconds());
      row.emplace_back(per_byte(all.automaton_bytes, size));
      row.emplace_back(per_byte(all.locating_bytes, size));
    }
    row.insert(row.end(), speeds.begin(), speeds.end());
    table.add(row);
  }
  return table;
}

// Microseconds a string.
template <class Counter>
double time_counts(const Counter& counter, const std::vector<std::string>& strings,
                   std::vector<std::uint64_t>& counts) {
  counts.clear();
  const Stopwatch watch;
  for (const std::string& string : strings) counts.push_back(counter.count(string));
  return watch.seconds() * 1e6 / double(strings.size());
}

// Each round has new strings, which occur in the text.
void compare_counts(const Path& file, const Path& work, Table& table) {
  constexpr int kRounds = 9;
  const std::string text = read_file(file);
  const Index fast = index_of(file, work, IndexLayout::fast);
  const Index small = index_of(file, work, IndexLayout::small);
  const FmIndex peer = make_fm_index(text);
  fast.verify();
  small.verify();
  std::mt19937_64 random(1);
  std::vector<double> fast_times, small_times, peer_times, leads;
  for (int round = 0; round < kRounds; ++round) {
    std::vector<std::string> strings(5'000);
    for (std::string& string : strings) {
      const std::size_t size = 8 + random() % 57;
      string = text.substr(random() % (text.size() - size), size);
    }
    std::array<std::vector<std::uint64_t>, 3> counts;
    fast_times.push_back(time_counts(fast, strings, counts[0]));
    peer_times.push_back(time_counts(peer, strings, counts[1]));
    small_times.push_back(time_counts(small, strings, counts[2]));
    leads.push_back(peer_times.back() / fast_times.back());
    if (counts[0] != counts[1] || counts[2] != counts[1])
      throw std::runtime_error("the counts differ");
  }
  table.add({file.filename().string(), median(fast_times), median(small_times), median(peer_times),
             median(leads), per_byte(fast.statistics().automaton_bytes, text.size()),
             per_byte(peer.bytes, text.size())});
}

Table counting(const Folders& folders) {
  const TemporaryFolder work(folders.build);
  Table table{{"File", 14},          "Fast: µs",   "Small: µs", "SDSL: µs",
              "Fast: times as fast", "Fast: size", "SDSL: size"};
  for (const char* name : {kLargeFiles[0], kLargeFiles[1], "mail/mail.mbox"})
    compare_counts(folders.shared / "data/corpus" / name, work.path(), table);
  return table;
}

Table build_genome(const Folders& folders) {
  const TemporaryFolder work(folders.build);
  const Path genome = folders.shared / "data/corpus/dna/ecoli.fna";
  Table table{"Threads", "Seconds", "MB/s"};
  for (const char* threads : {"1", "2"}) {
    std::vector<double> rounds(5);
    for (double& seconds : rounds) {
      const Exit exit = Process({folders.build / "statelane", "index", "-q", "--rebuild", "-j",
                                 threads, "-o", work.path() / "index", genome})
                            .wait();
      if (exit.status != 0) throw std::runtime_error("the genome was not indexed");
      seconds = exit.seconds;
    }
    table.add({threads, median(rounds), double(file_size(genome)) / kMega / median(rounds)});
  }
  return table;
}

}  // namespace
}  // namespace statelane::bench

int main(int argc, char** argv) {
  using namespace statelane::bench;
  return run_product(argc, argv,
                     {{"index-sizes", sizes},
                      {"index-counts", counting},
                      {"index-genome", build_genome},
                      {"index-collection", build_collection},
                      {"index-patterns", search_collection}});
}
