// Runs rules over files, archives, captures, mail and live packets. `statelane scan` and the Python
// package are written on this header.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <type_traits>
#include <variant>

#include "statelane/export.h"
#include "statelane/match.h"
#include "statelane/search/finding.h"
#include "statelane/search/rules.h"

namespace statelane {

// A copy of a Finding that owns its strings, with the keys of `scan --json`. A member that does not
// apply is 0 or empty.
struct Result {
  struct Group {
    std::uint64_t start = 0;
    std::uint64_t end = 0;
    std::string text;
    std::string name;
  };

  std::string path;
  std::string part;           // an archive's member, or other decoded content
  std::uint64_t message = 0;  // of a mailbox, from 1
  std::uint64_t packet = 0;   // of a capture, from 1
  std::string time;           // of the packet, in ISO 8601
  std::string source;
  std::string destination;

  std::string rule;  // empty for a result about a whole message, such as its total score
  std::optional<std::uint64_t> start;
  std::optional<std::uint64_t> end;
  std::uint64_t line = 0;
  std::uint64_t column = 0;
  std::string text;  // that a pattern matched, or that describes a conditional rule
  std::map<std::string, std::variant<std::string, double>> fields;  // the format's own keys
  std::optional<std::uint32_t> distance;  // the errors in the match of a pattern that allows some

  // In FASTA and FASTQ. `start` and `end` count bases of the sequence as it is written.
  std::string record;
  char strand = 0;  // '+' or '-'

  std::vector<std::optional<Group>> groups;  // from group 1, with SearchOptions::groups
  std::string alert;                         // Snort's one-line alert, with SearchOptions::alerts
};

enum class SearchGoal {
  matches,  // report each
  counts,   // count them for each rule, in SearchSummary::counts
  inputs,   // report each input that has one, and read it no further
  any,      // stop at the first, and report nothing
};

struct SearchOptions {
  static constexpr std::uint64_t kUsualExpansion = 200;

  unsigned threads = 1;
  bool raw = false;           // take the bytes as they are, and open no container
  bool both_strands = false;  // every input is FASTA or FASTQ; scan its reverse complements too

  SearchGoal goal = SearchGoal::matches;
  bool all_ends = false;  // report every offset where a match ends, in place of the matches
  bool groups = false;    // report capture groups
  bool alerts = false;    // report Snort's one-line alerts
  // Whether a rule's matches may overlap. Unless it is set, they do so only in FASTA and FASTQ.
  std::optional<bool> overlapping;
  bool sequences = false;    // every input is FASTA or FASTQ, though it may be compressed
  std::string input_format;  // one of Searcher::input_formats(); empty is "auto"
  std::uint64_t max_expansion = kUsualExpansion;  // as --max-expansion; 0 for no limit
  int output_descriptor = -1;  // the file that is open there is not searched, if it is an input
  // Every input is FASTA or FASTQ, and a match may cross from a sequence's end to its start.
  bool circular = false;
};

// A range of the bytes of a plain text file; see Searcher::splittable().
struct TextRange {
  std::uint64_t start = 0;
  std::uint64_t end = 0;
};

struct SearchInputs {
  std::vector<std::string> paths;         // files, folders, or "-" for standard input
  std::optional<std::string_view> bytes;  // one more input, which comes first and is called "-"
  // The paths were found in a folder, so one that no rule is for gets a warning and is no trouble.
  bool from_folder = false;
  // The only path is searched as if it began at the range's start, which is where lines count from,
  // but with the file's own offsets. All matches that start in the range are reported, and maybe
  // some after it.
  std::optional<TextRange> range;
};

// What was searched, and what was not. Each map counts by cause.
struct SearchStats {
  std::uint64_t files = 0;  // that were opened and searched
  std::uint64_t bytes = 0;  // of those files, before any unpacking
  std::uint64_t parts = 0;  // within them: members, messages, streams, records and so on
  std::map<std::string, std::uint64_t> skipped_files;  // not searched at all
  std::map<std::string, std::uint64_t> skipped_parts;  // a part, or some of a file, was left out
  std::map<std::string, std::uint64_t> warnings;
};

struct SearchSummary {
  struct Count {
    std::string rule;
    std::uint64_t matches = 0;
  };

  bool matched = false;
  // An input was not read whole, or a limit may have hidden a match. With a SearchOutput, the
  // messages go there, and these two stay empty.
  std::vector<std::string> troubles;
  std::vector<std::string> warnings;

  bool had_trouble = false;
  // With SearchGoal::counts, for the rules that matched. Rules of one name count together.
  std::vector<Count> counts;
  SearchStats stats;
};

// Searches traffic that a program has in hand, as if it were one capture called "-". Each call
// returns once the results that its packets make certain have been reported.
class STATELANE_API PacketSearch {
 public:
  static constexpr std::uint32_t kEthernet = 1;
  static constexpr std::uint32_t kRawIp = 101;

  struct Packet {
    std::string_view bytes;
    std::chrono::nanoseconds time{};  // since 1970, in UTC
  };

  PacketSearch(PacketSearch&& other) noexcept;
  PacketSearch& operator=(PacketSearch&& other) noexcept;
  // Without close(), the results that waited for the end are not reported.
  ~PacketSearch();

  // Both return Next::stop once the search has stopped. Writing several packets at once is faster.
  Next write(const Packet& packet) { return write({&packet, 1}); }
  Next write(std::span<const Packet> packets);
  // Ends every flow, and reports what waited for that. Nothing can be written afterwards.
  SearchSummary close();

 private:
  friend class Searcher;
  struct Parts;

  explicit PacketSearch(std::unique_ptr<Parts> parts) noexcept;

  std::unique_ptr<Parts> parts_;
};

// For one caller at a time. Keep it between searches: it holds what it has learned.
//
// A callback takes a `const Result&`, and returns nothing or Next. Its calls come one at a time
// and in the order of the inputs, though not always on the caller's thread. It may throw.
class STATELANE_API Searcher {
 public:
  // A plain text file whose ranges can be searched apart, as on several machines.
  struct Splittable {
    TextRange text;             // all of it after any byte-order mark
    std::uint64_t context = 0;  // no match depends on more bytes than this before its start
  };

  // Throws Error if no rule can be used, or the options do not fit each other or the rules.
  explicit Searcher(Rules rules, const SearchOptions& options = {});
  Searcher(Searcher&& other) noexcept;
  Searcher& operator=(Searcher&& other) noexcept;
  ~Searcher();

  // The values of SearchOptions::input_format.
  [[nodiscard]] static std::vector<std::string> input_formats();

  // The general form. The others are made of it.
  SearchSummary search(SearchInputs inputs, SearchOutput& output);

  template <std::invocable<const Result&> OnResult>
  SearchSummary search(SearchInputs inputs, OnResult&& on_result) {
    return run(std::move(inputs), callback_of(std::ref(on_result)));
  }
  // Each path is a file, a folder, or "-" for standard input.
  template <class OnResult>
  SearchSummary search_paths(const std::vector<std::string>& paths, OnResult&& on_result) {
    return search({paths, std::nullopt, false, std::nullopt}, on_result);
  }
  // The content of one file, which results call "-".
  template <class OnResult>
  SearchSummary search_bytes(std::string_view bytes, OnResult&& on_result) {
    return search({{}, bytes, false, std::nullopt}, on_result);
  }
  // `link_type` is one of libpcap's LINKTYPE_ numbers. The result keeps a copy of the callback, and
  // does not need this searcher.
  template <class OnResult>
  [[nodiscard]] PacketSearch search_packets(std::uint32_t link_type, OnResult on_result) const {
    return open_packets(link_type, callback_of(std::move(on_result)));
  }

  // Makes the search that is under way, or else the next, finish what it has read and return. Pipes
  // end as if they were closed; any other input that is left is a trouble. A signal handler or
  // another thread may call it.
  void interrupt() noexcept;

  // Nothing if the file is a container, has to be decoded or cannot be read, or if a rule depends
  // on where the input starts, or on more than where its last match ended.
  [[nodiscard]] std::optional<Splittable> splittable(const std::string& path) const;

 private:
  using Callback = std::function<Next(const Result&)>;
  struct Parts;

  template <class OnResult>
  static Callback callback_of(OnResult on_result) {
    return [call = std::move(on_result)](const Result& result) mutable {
      return detail::call(call, result);
    };
  }
  SearchSummary run(SearchInputs inputs, Callback callback);
  [[nodiscard]] PacketSearch open_packets(std::uint32_t link_type, Callback callback) const;

  std::unique_ptr<Parts> parts_;
};

struct ListedFile {
  std::string path;
  std::string error;   // why a folder could not be listed; else empty
  bool named = false;  // by the caller, rather than found in a folder
};

// Lists the files that a search of `paths` reads, in the same order.
STATELANE_API void list_files(std::vector<std::string> paths,
                              const std::function<Next(const ListedFile&)>& on_file);

}  // namespace statelane
