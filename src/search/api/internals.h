// What the Python module needs beyond the public API, to spread a search over machines.
#pragma once

#include "search/search.h"
#include "statelane/search/searcher.h"

namespace statelane::search {

struct RuleFile {
  std::string name;
  std::string text;
  std::string format;  // empty to tell it by the content
};

// A plain text that can be searched in stretches.
struct Divisible {
  u64 start = 0;  // after any byte-order mark
  u64 end = 0;
  u64 context = 0;  // no match depends on more bytes before its start
};

struct Internals {
  // Rules::load() in two steps, of which the second needs no file.
  [[nodiscard]] static std::vector<RuleFile> read(const std::vector<std::string>& paths,
                                                  const RuleOptions& options);
  [[nodiscard]] static Rules compile(const std::vector<RuleFile>& files,
                                     const RuleOptions& options);

  // Nothing if the file is a container, has to be decoded or cannot be read, or if a rule depends
  // on where the input starts, or on more than where its last match ended.
  [[nodiscard]] static std::optional<Divisible> divisible(const Searcher& searcher,
                                                          const std::string& path);
  static SearchSummary search(Searcher& searcher, Sources sources,
                              const std::function<Next(const Result&)>& callback);
};

}  // namespace statelane::search
