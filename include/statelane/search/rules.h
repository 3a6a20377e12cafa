// Rule files of any format that `statelane scan` reads.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "statelane/database.h"
#include "statelane/error.h"
#include "statelane/export.h"

namespace statelane {

namespace search {
struct Internals;
}

struct RuleOptions {
  std::string format;  // as for --rules-format; empty to tell it by the content
  std::map<std::string, std::string> variables;  // of Snort rules, without the $
  // These change only patterns, and no conditional rules.
  bool ignore_case = false;
  bool fixed_strings = false;
  bool whole_words = false;
  // As --errors and --mismatches, for the patterns that give no distance of their own.
  std::uint32_t errors = 0;
  std::uint32_t mismatches = 0;
};

struct RuleFault {
  enum class Kind {
    malformed,    // the rule is left out
    unsupported,  // it is left out, since it needs something that Statelane lacks
    doubtful,     // it runs, but may not say what was meant
  };

  Kind kind = Kind::malformed;
  std::string file;
  std::size_t line = 0;
  std::size_t column = 0;
  std::string rule;  // of an unsupported conditional rule; else empty
  std::string cause;
};

// Immutable, cheap to copy, and shared by threads.
class STATELANE_API Rules {
 public:
  // Each path is a file or a folder. A fault of one rule goes to faults(), and the others run.
  // Throws Error if a file cannot be read, or an option is wrong.
  [[nodiscard]] static Rules load(const std::vector<std::string>& paths,
                                  const RuleOptions& options = {});
  // The same for the content of one file, which faults call "-".
  [[nodiscard]] static Rules parse(std::string text, const RuleOptions& options = {});
  // Its patterns. Each is called by its name, or else by its own id, or else by its text.
  [[nodiscard]] static Rules from_database(const Database& database);

  // The number of rules that run.
  [[nodiscard]] std::size_t size() const noexcept;
  [[nodiscard]] std::span<const RuleFault> faults() const noexcept;

 private:
  friend class Searcher;
  friend struct search::Internals;
  struct Parts;

  explicit Rules(std::shared_ptr<const Parts> parts) noexcept : parts_(std::move(parts)) {}

  std::shared_ptr<const Parts> parts_;
};

}  // namespace statelane
