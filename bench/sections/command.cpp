// The statelane command from start to end, by the wall clock, on files in the page cache.
#include <fmt/core.h>

#include <charconv>
#include <set>

#include "bench/data/generate.h"
#include "bench/sections/sections.h"
#include "bench/support/process.h"

namespace statelane::bench {
namespace {

constexpr std::size_t kTextBytes = 50'000'000;
constexpr unsigned kToolSeconds = 10;

std::string book_like_text(const Bench& bench) {
  return text_like(bench.corpus().input("text", 8'000'000), kTextBytes);
}

std::string word_list(const Job& job) {
  std::string list;
  for (const Pattern& word : job.patterns) list += word.text + '\n';
  return list;
}

void check_exit(const Exit& exit, const Command& command, const Path& output) {
  if (exit.status == 0) return;
  throw std::runtime_error(fmt::format("{} ended with status {}. {}", command[0], exit.status,
                                       read_file(Process::errors_of(output))));
}

std::size_t number_at(std::string_view text) {
  std::size_t number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

struct Tool {
  Command command;
  std::vector<double> times;  // none if it passed the time limit
  std::string output;
};

// The tools take turns. One that is slow is run once.
void race(std::vector<Tool>& tools, const Path& output, std::size_t rounds) {
  for (std::size_t round = 0; round < rounds; ++round) {
    for (Tool& tool : tools) {
      if (round > 0 && (tool.times.empty() || tool.times[0] > 1)) continue;
      const Exit exit = Process(tool.command, output, kToolSeconds).wait();
      if (exit.timed_out) continue;
      check_exit(exit, tool.command, output);
      tool.times.push_back(exit.seconds);
      tool.output = read_file(output);
    }
  }
  if (tools[0].times.empty()) throw std::runtime_error("statelane passed the time limit");
}

// Of output whose lines begin with `path:line:`.
std::set<std::size_t> line_numbers(std::string_view output, const Path& path) {
  std::set<std::size_t> numbers;
  for (const std::string_view line : split(output, '\n')) {
    numbers.insert(number_at(line.substr(path.native().size() + 1)));
  }
  return numbers;
}

// Of output whose lines are `rule<TAB>count`.
std::size_t total_count(std::string_view output) {
  std::size_t total = 0;
  for (const std::string_view line : split(output, '\n')) {
    total += number_at(line.substr(line.rfind('\t') + 1));
  }
  return total;
}

void add_race_row(const std::string& name, const char* output, const std::vector<Tool>& tools,
                  Table& table) {
  const double ours = median(tools[0].times);
  const double ripgrep = median(tools[1].times);
  const double ugrep = median(tools[2].times);
  table.add({name, output, ours, ripgrep, ugrep, std::fmin(ripgrep, ugrep) / ours});
}

// Statelane reports words that overlap and the others do not, so it is the lines that must agree.
void race_words(Bench& bench, const std::string& name, const Path& text, Table& table) {
  const Path words = text.parent_path() / "words";
  const Path output = text.parent_path() / "output";
  const std::size_t rounds = bench.effort({3}).least;
  write_file(words, word_list(bench.corpus().workload(name)));

  std::vector<Tool> listing{
      {{bench.command(), "scan", "-j", "1", "-F", "-f", words, text}},
      {{"rg", "--no-config", "-j1", "-oHn", "--column", "-F", "-f", words, text}},
      {{"ugrep", "-J1", "-oHnk", "-F", "-f", words, text}}};
  race(listing, output, rounds);
  add_race_row(name, "matches", listing, table);

  std::vector<Tool> counting{{{bench.command(), "scan", "-j", "1", "-c", "-F", "-f", words, text}},
                             {{"rg", "--no-config", "-j1", "-c", "-F", "-f", words, text}},
                             {{"ugrep", "-J1", "-c", "-F", "-f", words, text}}};
  race(counting, output, rounds);
  add_race_row(name, "counts", counting, table);

  const std::set<std::size_t> lines = line_numbers(listing[0].output, text);
  if (total_count(counting[0].output) != split(listing[0].output, '\n').size()) {
    bench.fail(name + ": statelane counts other matches than it lists");
  }
  for (std::size_t i = 1; i < listing.size(); ++i) {
    if ((!listing[i].times.empty() && line_numbers(listing[i].output, text) != lines) ||
        (!counting[i].times.empty() && number_at(counting[i].output) != lines.size())) {
      bench.fail(fmt::format("{}: {} finds other lines", name, listing[i].command[0]));
    }
  }
}

// Runs the command `copies` times at once, and returns the seconds until the last has ended.
double run_together(const Command& command, std::size_t copies, const Path& folder,
                    std::set<std::string>& outputs) {
  const auto output_of = [&](std::size_t copy) { return folder / fmt::format("output-{}", copy); };
  const Stopwatch watch(CLOCK_MONOTONIC);
  std::vector<std::unique_ptr<Process>> processes;
  processes.reserve(copies);
  for (std::size_t i = 0; i < copies; ++i) {
    processes.push_back(std::make_unique<Process>(command, output_of(i)));
  }
  for (std::size_t i = 0; i < copies; ++i) check_exit(processes[i]->wait(), command, output_of(i));
  const double seconds = watch.seconds();
  for (std::size_t i = 0; i < copies; ++i) outputs.insert(read_file(output_of(i)));
  return seconds;
}

}  // namespace

Table measure_command(Bench& bench) {
  const TemporaryFolder folder(bench.settings().build);
  const Path text = folder.path() / "text";
  write_file(text, book_like_text(bench));
  Table table{{"workload", 14}, {"output", 7}, "statelane_s", "ripgrep_s", "ugrep_s", "faster"};
  for (const char* name : {"words-100", "words-10k", "words-100k"}) {
    if (bench.wants(name)) race_words(bench, name, text, table);
  }
  return table;
}

Table measure_threads(Bench& bench) {
  constexpr std::size_t kCopies = 20;
  const TemporaryFolder folder(bench.settings().build);
  const Path text = folder.path() / "text";
  const Path words = folder.path() / "words";
  write_file(text, book_like_text(bench), kCopies);
  write_file(words, word_list(bench.corpus().workload("words-10k")));
  const double megabytes = static_cast<double>(std::filesystem::file_size(text)) / kMega;

  std::set<std::string> outputs;
  const auto speed = [&](const char* threads, std::size_t copies) {
    const Command command{bench.command(), "scan", "-j", threads, "-c", "-F", "-f", words, text};
    return megabytes * static_cast<double>(copies) /
           run_together(command, copies, folder.path(), outputs);
  };
  std::vector<double> alone, threads, processes;
  for (std::size_t round = 0; round < bench.effort({3}).least; ++round) {
    alone.push_back(speed("1", 1));
    threads.push_back(speed("2", 1) / alone.back());
    processes.push_back(speed("1", 2) / alone.back());
  }
  if (outputs.size() != 1) bench.fail("the counts depend on the number of threads");
  Table table{"one_thread_MB/s", "two_threads", "two_processes"};
  table.add({median(alone), median(threads), median(processes)});
  return table;
}

}  // namespace statelane::bench
