// Runs a rule set over files, folders and pipes, on several threads and in bounded memory.
//
// Each input is taken apart into pieces (inputs/unpacker.h). A piece of text is cut into parts,
// which go through the stages of pipeline.h:
//
//   read     in order   splitter.h     which bytes make the part
//   scan     parallel   collector.h    what a stream that starts at the part can find
//   stitch   in order   stitcher.h     the matches across its edge, and how far all is settled
//   render   parallel   resolver.h     PCRE2's matches up to there, sorted and formatted
//   write    in order   reporter.h     the Listener
//
// A piece for conditional rules is one part, and its scan is the judging (verdicts.h).
// Parts depend on the input alone, so the results do not depend on the number of threads.
#pragma once

#include <string>
#include <vector>

#include "inputs/unpacker.h"
#include "rules/rulebook.h"
#include "search/results.h"

namespace statelane::search {

struct Job;

enum class Goal {
  matches,  // list them
  counts,   // count them, for each rule
  inputs,   // name the inputs that have one
  any,      // stop at the first
};

struct Options {
  Goal goal = Goal::matches;
  bool all_ends = false;  // every end that the library reports, in place of PCRE2's matches
  bool groups = false;
  inputs::Format format = inputs::Format::automatic;
  const inputs::ContainerFormat* container = nullptr;  // of every input, in place of detection
  u64 expansion = inputs::Expansion::kRatio;
  bool only_sequences = false;  // every input is FASTA or FASTQ, though it may be packed
  bool both_strands = false;
  bool alerts = false;  // Snort's one-line alerts are wanted
  unsigned threads = 1;
  int output = -1;  // a descriptor whose file is not to be scanned

  // Small enough to stay in L2 from reading to formatting, and long beside a hand-over of threads.
  std::size_t part_size = std::size_t{256} << 10;
  // The longest match. Up to one and a half times as much text is held.
  std::size_t span_limit = std::size_t{16} << 20;
  // The largest input, where rules that cannot stream have to be exact without PCRE2's matches.
  std::size_t block_limit = std::size_t{256} << 20;
  // What conditional rules see of one file, which each thread holds whole.
  std::size_t file_limit = std::size_t{1} << 30;
};

// Of a plain text file. It is searched as if it began at `from`, which is where lines count from,
// but with the file's own offsets. The search ends some way after the last match that starts
// before `until`.
struct Stretch {
  u64 from = 0;
  u64 until = 0;
};

struct Sources {
  std::vector<std::string> paths;
  std::optional<Bytes> bytes;      // one more input, which comes first and is named "-"
  std::optional<Stretch> stretch;  // of the only path
  bool from_folder = false;        // the paths were found in a folder, rather than named
};

struct Summary {
  bool matched = false;
  bool trouble = false;     // an input was not read whole, or a limit may have hidden a match
  std::vector<u64> counts;  // for each rule, with Goal::counts
};

// Keeps what its threads have built and learned from one run to the next. Counts add up.
class Search {
 public:
  // The rules outlive it.
  Search(const rules::Rulebook& rules, const Options& options);
  ~Search();

  [[nodiscard]] Summary run(Sources sources, Listener& listener);
  [[nodiscard]] const Job& job() const noexcept;

 private:
  struct Crew;
  class Run;

  std::unique_ptr<Crew> crew_;
};

[[nodiscard]] Summary search(const rules::Rulebook& rules, std::vector<std::string> paths,
                             const Options& options, Listener& listener);

}  // namespace statelane::search
