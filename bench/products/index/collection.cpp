#include "bench/products/index/collection.h"

#include <fmt/core.h>
#include <sys/resource.h>

#include "bench/support/memory.h"
#include "bench/support/process.h"
#include "statelane/index/build.h"

namespace statelane::bench {
namespace {

constexpr std::size_t kFiles = 500;
constexpr std::size_t kFileBytes = 1'000'000;
constexpr std::size_t kCollectionRounds = 15;

std::string ticket(std::size_t file) { return fmt::format("ticket {:08}", file * 104'729); }

// The source is longer than a shard, so that no shard gains from holding the same text twice.
std::vector<std::string> write_collection(const Path& corpus, const Path& folder) {
  std::string source;
  for (const char* name : {"text/en-books.txt", "mail/mail.mbox", "logs/apache-access.log",
                           "text/ru-subtitles.txt", "user-agents.txt"})
    source += read_file(corpus / name);
  std::vector<std::string> paths;
  for (std::size_t file = 0; file < kFiles; ++file) {
    const std::size_t start = file % (source.size() / kFileBytes) * kFileBytes;
    paths.push_back(folder / fmt::format("{:03}.txt", file));
    write_file(paths.back(), source.substr(start, kFileBytes) + ticket(file) + '\n');
  }
  return paths;
}

void measure_build(const std::vector<std::string>& paths, const Path& output, Table& table) {
  const PeakMemory memory;
  const Stopwatch watch(CLOCK_PROCESS_CPUTIME_ID);
  const IndexReport report = build_index(paths, output, {.threads = 2, .rebuild = true});
  const double seconds = watch.seconds();
  const double megabytes = double(report.document_bytes) / kMega;
  const std::string name = fmt::format("Building {:.0f} MB: ", megabytes);
  table.add({name + "CPU seconds", seconds});
  table.add({name + "MB/s a core", megabytes / seconds});
  table.add({name + "peak memory in MB", memory.bytes() / kMega});
  table.add({name + "index in MB", double(report.index_bytes) / kMega});
}

double children_seconds() {
  rusage usage{};
  getrusage(RUSAGE_CHILDREN, &usage);
  return double(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
         double(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

// In milliseconds, one for each round.
struct Times {
  std::vector<double> wall;
  std::vector<double> cpu;

  // `search` returns the paths that it found.
  template <class Search>
  void take(const std::string& expected, const Search& search) {
    const double before = children_seconds();
    const Stopwatch own;
    const Stopwatch clock(CLOCK_MONOTONIC);
    const std::string found = search();
    wall.push_back(clock.seconds() * 1e3);
    cpu.push_back((own.seconds() + children_seconds() - before) * 1e3);
    if (found != expected + '\n') throw std::runtime_error("a search found " + found);
  }
};

double median_ratio(const std::vector<double>& slow, const std::vector<double>& quick) {
  std::vector<double> ratios(slow.size());
  for (std::size_t at = 0; at < slow.size(); ++at) ratios[at] = slow[at] / quick[at];
  return median(ratios);
}

std::string list_documents(const Path& path, const std::string& string) {
  const Index index(path);
  std::string found;
  for (const std::size_t document : index.documents(string))
    found.append(index.path(document)) += '\n';
  return found;
}

}  // namespace

Table large_collection(const Folders& folders) {
  const TemporaryFolder work(folders.build);
  const Path files = work.path() / "files";
  const Path index = work.path() / "index";
  const std::vector<std::string> paths = write_collection(folders.shared / "data/corpus", files);
  Table table{{"Figure", 48}, "Value"};
  measure_build({paths.begin(), paths.begin() + kFiles / 10}, index, table);
  measure_build(paths, index, table);

  const auto output_of = [&](const Command& command) {
    Process(command, work.path() / "out").wait();
    return read_file(work.path() / "out");
  };
  Times library;
  Times command;
  Times ripgrep;
  for (std::size_t round = 0; round < kCollectionRounds; ++round) {
    const std::size_t file = round * (kFiles / kCollectionRounds) + 1;
    const std::string string = ticket(file);
    ripgrep.take(paths[file], [&] { return output_of({"rg", "-lFuuu", string, files}); });
    library.take(paths[file], [&] { return list_documents(index, string); });
    command.take(paths[file], [&] {
      return output_of({folders.build / "statelane", "find", "-l", index, string});
    });
  }
  for (const auto& [name, times] : {std::pair("Opening and listing", &library),
                                    {"statelane find -l", &command},
                                    {"rg -lF", &ripgrep}}) {
    table.add({fmt::format("{}: ms", name), median(times->wall)});
    table.add({fmt::format("{}: CPU ms", name), median(times->cpu)});
  }
  table.add({"Opening and listing: times as fast as rg", median_ratio(ripgrep.wall, library.wall)});
  table.add({"statelane find -l: times as fast as rg", median_ratio(ripgrep.wall, command.wall)});
  return table;
}

}  // namespace statelane::bench
