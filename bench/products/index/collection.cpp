#include "bench/products/index/collection.h"

#include <fmt/core.h>

#include <algorithm>

#include "bench/support/memory.h"
#include "bench/support/process.h"
#include "statelane/index/build.h"

namespace statelane::bench {
namespace {

constexpr std::size_t kFiles = 1000;
constexpr std::size_t kFileBytes = 1'000'000;
constexpr std::size_t kCollectionRounds = 7;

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
    if (std::filesystem::exists(paths.back())) continue;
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

struct Search {
  std::string pattern;
  bool ignore_case = false;
};

// Returns the milliseconds by the wall clock, and leaves the sorted lines in `lines`.
double time_search(const Command& command, const Path& output, std::vector<std::string>& lines) {
  const Exit exit = Process(command, output).wait();
  if (exit.status > 1) throw std::runtime_error(read_file(Process::errors_of(output)));
  const std::string text = read_file(output);
  lines.clear();
  for (std::string_view line : split(text, '\n')) {
    if (line.ends_with('\r')) line.remove_suffix(1);
    lines.emplace_back(line);
  }
  std::ranges::sort(lines);
  return exit.seconds * 1e3;
}

Path folder_of(const Folders& folders) { return folders.build / "index-collection"; }

}  // namespace

Table build_collection(const Folders& folders) {
  const Path folder = folder_of(folders);
  const std::vector<std::string> paths =
      write_collection(folders.shared / "data/corpus", folder / "files");
  Table table{{"Figure", 48}, "Value"};
  measure_build(paths, folder / "index", table);
  return table;
}

Table search_collection(const Folders& folders) {
  const Path folder = folder_of(folders);
  const Path index = folder / "index";
  const Path output = folder / "out";
  build_index(write_collection(folders.shared / "data/corpus", folder / "files"), index,
              {.threads = 2});
  Table table{{"Pattern", 44}, "Lines", "ripgrep, ms", "Statelane, ms", "Times as fast"};
  for (const Search& search : std::vector<Search>{{ticket(777)},
                                                  {R"(ticket 00\d{5}7)"},
                                                  {R"(AKIA[0-9A-Z]{16})"},
                                                  {R"(Duke of [A-Z][a-z]+)"},
                                                  {R"(wedding[- ]dress)", true},
                                                  {R"(\w+@\w+\.harvard\.edu)"},
                                                  {R"(\b\d{3}-\d{2}-\d{4}\b)"},
                                                  {R"(\b[a-z]{30}\b)"}}) {
    Command ours{folders.build / "statelane", "find", "--lines", index, "-e", search.pattern};
    Command theirs{"rg", "-nuuu", "--no-unicode", "-e", search.pattern, folder / "files"};
    for (Command* command : {&ours, &theirs}) {
      if (search.ignore_case) command->emplace_back("-i");
    }
    std::vector<double> own_times, peer_times, ratios;
    std::vector<std::string> own_lines, peer_lines;
    for (std::size_t round = 0; round < kCollectionRounds; ++round) {
      peer_times.push_back(time_search(theirs, output, peer_lines));
      own_times.push_back(time_search(ours, output, own_lines));
      ratios.push_back(peer_times.back() / own_times.back());
    }
    if (own_lines != peer_lines) throw std::runtime_error("the lines differ for " + search.pattern);
    table.add({fmt::format("`{}{}`", search.ignore_case ? "(?i)" : "", search.pattern),
               own_lines.size(), median(peer_times), median(own_times), median(ratios)});
  }
  return table;
}

}  // namespace statelane::bench
