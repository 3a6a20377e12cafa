// Jobs with the kinds of structure that can make a search hundreds of times slower than usual.
#include <fmt/format.h>

#include <array>
#include <cstdlib>
#include <set>
#include <stdexcept>

#include "bench/data/generate.h"
#include "bench/products/command/measurements.h"

namespace statelane::bench {
namespace {

constexpr std::string_view kBase64 =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
constexpr std::size_t kJobBytes = 2'000'000;
constexpr unsigned kJobSeconds = 1;

// The patterns are written in the syntax that all three tools share, and cannot overlap each other.
struct StructuredJob {
  std::string name;
  std::vector<std::string> patterns;
  std::string input;
  bool fixed_strings = false;
  bool whole_words = false;
};

class CommandJobs {
 public:
  explicit CommandJobs(unsigned seed) : dice_(seed) {}

  StructuredJob make(std::size_t kind) {
    constexpr std::array kKinds{&CommandJobs::shared_part, &CommandJobs::long_runs,
                                &CommandJobs::long_lines,  &CommandJobs::large_count,
                                &CommandJobs::alternation, &CommandJobs::non_ascii_list};
    return (this->*kKinds.at(kind % kKinds.size()))();
  }

 private:
  std::size_t one_of(std::initializer_list<std::size_t> sizes) {
    return std::data(sizes)[dice_.below(sizes.size())];
  }

  // Distinct words of `shortest` to `longest` letters.
  std::vector<std::string> words(std::size_t count, std::size_t shortest, std::size_t longest) {
    std::set<std::string> distinct;
    while (distinct.size() < count) {
      distinct.insert(dice_.string(kLetters, shortest + dice_.below(longest - shortest + 1)));
    }
    std::vector<std::string> list(distinct.begin(), distinct.end());
    dice_.shuffle(list);
    return list;
  }

  std::string text_of(const std::vector<std::string>& vocabulary, std::size_t line_size) {
    std::string text;
    for (std::size_t line_start = 0; text.size() < kJobBytes;) {
      text += dice_.pick(vocabulary);
      text += text.size() - line_start >= line_size ? '\n' : ' ';
      if (text.back() == '\n') line_start = text.size();
    }
    return text + '\n';
  }

  StructuredJob shared_part() {
    const std::size_t count = one_of({100, 1000, 10'000});
    const std::string shared = dice_.string("abcdefgh/.", one_of({12, 40, 100}));
    const bool prefix = dice_.below(2) == 0;
    std::vector<std::string> strings = words(4 * count, 8, 8);
    for (std::string& string : strings) string.insert(prefix ? 0 : string.size(), shared);
    std::string input = text_of(strings, 1);
    strings.resize(count);
    return {fmt::format("{} strings that share a {} of {}", count, prefix ? "prefix" : "suffix",
                        shared.size()),
            std::move(strings), std::move(input), true};
  }

  StructuredJob long_runs() {
    constexpr std::array kPatterns{"a+b",    "a*ba*", "(aa)+b", "[ab]{20,}c",
                                   "a{50}b", "a+",    "b?a{30}"};
    const std::size_t longest = one_of({100, 10'000, 1'000'000});
    std::string input;
    while (input.size() < kJobBytes) {
      input += std::string(longest / 2 + dice_.below(longest / 2), 'a') + dice_.string("bcd\n", 1);
    }
    const std::string pattern = dice_.pick(kPatterns);
    return {fmt::format("`{}` on runs of up to {}", pattern, longest), {pattern}, input + '\n'};
  }

  StructuredJob long_lines() {
    constexpr std::array kForms{"X.*Y", "X.*Y.*0", "[a-z]+ X [a-z ]*Y", ".*X", "X[^0]{0,80}Y"};
    const std::vector<std::string> vocabulary = words(one_of({50, 5000}), 3, 8);
    const std::size_t line_size = one_of({10'000, kJobBytes});
    const std::string form = dice_.pick(kForms);
    std::string pattern;
    for (const char c : form)
      pattern += c == 'X' || c == 'Y' ? vocabulary[c - 'X'] : std::string(1, c);
    return {fmt::format("`{}` on lines of {} from {} words", form, line_size, vocabulary.size()),
            {pattern},
            text_of(vocabulary, line_size)};
  }

  StructuredJob large_count() {
    constexpr std::array kForms{
        "[A-Za-z0-9+/]{N,}", ".{N}", ".{1,N}", "A.{N}B", "key.{1,N}", "([A-z0-9+/].){N}", "^.{N,}$",
        "[^=[:space:]]{N,}="};
    const std::size_t count = one_of({100, 500, 2000});
    const std::size_t line_size = one_of({count - 1, 10 * count, kJobBytes});
    std::string pattern = dice_.pick(kForms);
    pattern.replace(pattern.find('N'), 1, std::to_string(count));
    std::string input;
    while (input.size() < kJobBytes) input += dice_.string(kBase64, line_size) + '\n';
    return {fmt::format("`{}` on lines of {}", pattern, line_size), {pattern}, std::move(input)};
  }

  StructuredJob alternation() {
    const std::size_t count = one_of({30, 300, 3000, 20'000});
    const std::vector<std::string> vocabulary = words(4 * count, 3, 9);
    return {
        fmt::format("{} alternatives between \\b", count),
        {fmt::format("\\b({})\\b", fmt::join(vocabulary.begin(), vocabulary.begin() + count, "|"))},
        text_of(vocabulary, 70)};
  }

  // The words have one length, so that none lies within another.
  StructuredJob non_ascii_list() {
    const std::size_t count = one_of({100, 2000, 20'000});
    const bool cyrillic = dice_.below(2) == 0;
    std::vector<std::string> vocabulary = words(4 * count, 5, 5);
    for (std::string& word : vocabulary) {
      std::string spelled;
      for (const char letter : word) {
        spelled += cyrillic ? "\xD0" : "\xE4\xB8";
        spelled += static_cast<char>(0x90 + (letter - 'a'));
      }
      word = spelled;
    }
    std::string input = text_of(vocabulary, 70);
    vocabulary.resize(count);
    const bool whole_words = dice_.below(2) == 0;
    return {fmt::format("{} {} words{}", count, cyrillic ? "Cyrillic" : "Chinese",
                        whole_words ? " with -w" : ""),
            std::move(vocabulary), std::move(input), true, whole_words};
  }

  Dice dice_;
};

struct JobResult {
  double ratio = 0;
  std::vector<Cell> row;
};

// The peer is the faster of ripgrep and grep, and takes the time limit at most. If Statelane passes
// that limit, the ratio is 0.
JobResult run_job(const StructuredJob& job, const Folders& folders, const Path& folder) {
  write_file(folder / "patterns", fmt::format("{}\n", fmt::join(job.patterns, "\n")));
  write_file(folder / "input", job.input);
  Command arguments{"-f", folder / "patterns", folder / "input"};
  if (job.fixed_strings) arguments.emplace_back("-F");
  if (job.whole_words) arguments.emplace_back("-w");
  std::vector counters{statelane_count(folders, arguments), ripgrep_count(arguments),
                       Counter{{"grep", job.fixed_strings ? "-o" : "-oE"}, true}};
  if (!job.fixed_strings) counters[1].command.emplace_back("--no-unicode");
  counters[2].command.insert(counters[2].command.end(), arguments.begin(), arguments.end());
  race(counters, folder, kJobSeconds);
  const auto seconds = [](const Counter& counter) { return counter.seconds.value_or(kJobSeconds); };
  const Counter& peer = seconds(counters[1]) <= seconds(counters[2]) ? counters[1] : counters[2];
  if (counters[0].seconds && peer.seconds && counters[0].count != peer.count) {
    throw std::runtime_error(
        fmt::format("{}: the counts differ: {} and {}", job.name, counters[0].count, peer.count));
  }
  const auto shown = [](const Counter& counter) {
    return counter.seconds ? Cell(1e3 * *counter.seconds) : Cell("unfinished");
  };
  const double ratio = counters[0].seconds ? seconds(peer) / seconds(counters[0]) : 0;
  return {ratio, {job.name, shown(counters[0]), peer.command.front(), shown(peer), ratio}};
}

unsigned from_environment(const char* name, unsigned otherwise) {
  const char* value = std::getenv(name);
  return value != nullptr ? static_cast<unsigned>(std::stoul(value)) : otherwise;
}

}  // namespace

Table measure_structured_jobs(const Folders& folders) {
  constexpr std::size_t kWorstKept = 12;
  const unsigned first_seed = from_environment("STATELANE_SEED", 0);
  const unsigned jobs = 60 * from_environment("STATELANE_ROUNDS", 1);
  const TemporaryFolder folder(folders.build);
  Table table({{"Job", 52}, "Statelane, ms", "Peer", "Peer, ms", "Ratio"});
  std::vector<JobResult> results;
  for (unsigned seed = first_seed; seed < first_seed + jobs; ++seed) {
    table.show(
        results.emplace_back(run_job(CommandJobs(seed).make(seed), folders, folder.path())).row);
  }
  fmt::print("The worst of these {} jobs:\n", jobs);
  std::ranges::sort(results, {}, &JobResult::ratio);
  results.resize(std::min(results.size(), kWorstKept));
  for (const JobResult& result : results) table.add(result.row);
  return table;
}

// grep only has to find that the one line matches, so its count is not compared.
Table measure_large_counts(const Folders& folders) {
  constexpr unsigned kTimeLimit = 5;
  constexpr std::size_t kLine = 1'000'000;
  const TemporaryFolder folder(folders.build);
  const Path line = folder.path() / "line";
  const Path long_line = folder.path() / "long-line";
  Dice dice(1);
  write_file(line, dice.string(kBase64, kLine) + '\n');
  write_file(long_line, dice.string(kBase64, 10 * kLine) + '\n');
  Table table({{"Pattern", 24}, "1 MB, ms", "10 MB, ms", "grep -c on 1 MB, ms", "Ratio"});
  for (const auto& [pattern, count] : {std::pair{"[A-Za-z0-9+/]{500,}", std::size_t{1}},
                                       {".{1000,}", 1},
                                       {".{1,4000}", kLine / 4000}}) {
    std::vector counters{statelane_count(folders, {"-e", pattern, line}),
                         statelane_count(folders, {"-e", pattern, long_line}),
                         Counter{{"grep", "-cE", pattern, line}}};
    race(counters, folder.path(), kTimeLimit);
    if (counters[0].count != count || counters[1].count != (count == 1 ? 1 : 10 * count))
      throw std::runtime_error(fmt::format("{}: a wrong count", pattern));
    const auto ms = [&](std::size_t i) { return 1e3 * counters[i].seconds.value_or(kAbsent); };
    table.add({fmt::format("`{}`", pattern), ms(0), ms(1), ms(2), ms(2) / ms(0)});
  }
  return table;
}

}  // namespace statelane::bench
