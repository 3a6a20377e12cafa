// Rules as they were read: their patterns, where each came from, and what was wrong with the rest.
#pragma once

#include <deque>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "statelane/pattern.h"
#include "support/bytes.h"

namespace statelane::rules {

struct ProgramFormat;

struct Origin {
  u32 source = 0;
  u32 line = 0;
  u32 offset = 0;        // in the source's text
  bool verbatim = true;  // the pattern's text is what stands there
};

struct Diagnostic {
  enum class Kind {
    malformed,
    unsupported,  // the rule is left out, though nothing is wrong with it
    doubtful,     // the rule runs, but may not say what was meant
  };

  Kind kind = Kind::malformed;
  std::string cause;
  std::string source;
  u32 line = 0;      // 0 if it is about a whole file, or about an option
  u32 column = 0;    // in bytes, from 1
  std::string text;  // the whole line
  std::string rule;  // its name, if it is counted by cause rather than shown
};

class RuleList {
 public:
  struct Source {
    std::string name;
    std::string text;
    bool one_line = false;  // a newline in it is part of a pattern
  };

  // Returns its number. Its text stays where it is.
  u32 add_source(Source source);
  [[nodiscard]] std::size_t source_count() const noexcept { return sources_.size(); }
  [[nodiscard]] std::string_view text(u32 source) const { return sources_[source].text; }
  [[nodiscard]] const std::string& name(u32 source) const { return sources_[source].name; }

  // A pattern's id is the one that combinations of its source know it by. Its name is empty if its
  // text serves as one.
  void add(Pattern pattern, const Origin& origin) {
    patterns.push_back(std::move(pattern));
    origins.push_back(origin);
  }
  // Takes out the rules that are marked.
  void remove(const std::vector<bool>& marked);

  // Records a fault `position` bytes after `origin`.
  void complain(const Origin& origin, std::size_t position, Diagnostic::Kind kind,
                std::string cause);
  // Records a well-formed rule that needs something we lack. Rules are counted by `cause`, so it
  // is short and the same for many, as "the option byte_math".
  void leave_out(const Origin& origin, std::string rule, std::string cause);
  // Records something about a whole file, or about an option. A note of a file is dropped if the
  // file is read after all, as when another includes it.
  void note(std::string name, Diagnostic::Kind kind, std::string cause) {
    notes_.push_back({kind, std::move(cause), std::move(name)});
  }
  // The notes, and then the rest in the order of the sources and their lines.
  [[nodiscard]] std::vector<Diagnostic> diagnostics() const;

  std::vector<Pattern> patterns;
  std::vector<Origin> origins;  // one for each pattern
  // The sources of conditional rules, which are read together once all are known.
  std::vector<std::pair<u32, const ProgramFormat*>> programs;
  std::set<std::string, std::less<>> used_variables;

 private:
  std::deque<Source> sources_;
  std::vector<std::pair<u32, Diagnostic>> diagnostics_;  // each with its source
  std::vector<Diagnostic> notes_;
};

[[nodiscard]] inline std::string_view name_of(const Pattern& pattern) noexcept {
  return pattern.name.empty() ? pattern.text : pattern.name;
}

[[nodiscard]] constexpr Flags without(Flags flags, Flags unwanted) noexcept {
  return static_cast<Flags>(static_cast<u32>(flags) & ~static_cast<u32>(unwanted));
}

}  // namespace statelane::rules
