// Runs rules over files, archives, captures and mail, as `statelane scan` does.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <type_traits>
#include <variant>

#include "statelane/export.h"
#include "statelane/match.h"
#include "statelane/search/rules.h"

namespace statelane {

// What `scan --json` prints. What does not apply is 0 or empty.
struct Result {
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
};

struct SearchOptions {
  unsigned threads = 1;
  bool raw = false;           // take the bytes as they are, and open no container
  bool both_strands = false;  // every input is FASTA or FASTQ; scan its reverse complements too
};

struct SearchSummary {
  bool matched = false;
  // An input was not read whole, or a limit may have hidden a match.
  std::vector<std::string> troubles;
  std::vector<std::string> warnings;
};

// For one caller at a time. Keep it between searches: it holds what it has learned.
//
// The callback takes a `const Result&`, and returns nothing or Next. Its calls come one at a time
// and in the order of the inputs, though not always on the caller's thread. It may throw.
class STATELANE_API Searcher {
 public:
  explicit Searcher(Rules rules, const SearchOptions& options = {});
  Searcher(Searcher&& other) noexcept;
  Searcher& operator=(Searcher&& other) noexcept;
  ~Searcher();

  // Each path is a file, a folder, or "-" for standard input.
  template <class OnResult>
  SearchSummary search_paths(const std::vector<std::string>& paths, OnResult&& on_result) {
    return run(paths, std::nullopt, callback_of(on_result));
  }
  // The content of one file, which results call "-".
  template <class OnResult>
  SearchSummary search_bytes(std::string_view bytes, OnResult&& on_result) {
    return run({}, bytes, callback_of(on_result));
  }

 private:
  friend struct search::Internals;
  using Callback = std::function<Next(const Result&)>;
  struct Parts;

  template <class OnResult>
  static Callback callback_of(OnResult& on_result) {
    return [&on_result](const Result& result) {
      if constexpr (std::is_void_v<std::invoke_result_t<OnResult&, const Result&>>) {
        on_result(result);
        return Next::proceed;
      } else {
        return on_result(result);
      }
    };
  }
  SearchSummary run(const std::vector<std::string>& paths, std::optional<std::string_view> bytes,
                    const Callback& callback);

  std::unique_ptr<Parts> parts_;
};

}  // namespace statelane
