// Rule files of any format that `statelane scan` reads.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "statelane/database.h"
#include "statelane/error.h"
#include "statelane/export.h"

namespace statelane {

namespace search {
struct CompiledRules;
struct RulesAccess;
}  // namespace search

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
  bool iupac = false;  // the letters of patterns are IUPAC codes for bases
};

// The content of a rule file.
struct RuleFile {
  std::string name;  // for faults
  std::string text;
  std::string format;  // empty for that of RuleOptions
};

// All that rules can come from. They are read in this order.
struct RuleSources {
  std::vector<std::string> patterns;  // each as a line of a plain list; faults call them "-e"
  std::vector<std::string> paths;     // of files or folders
  std::vector<RuleFile> files;
  // RuleOptions does not change its patterns. Each is called by its name, or else by its own id, or
  // else by its text.
  std::optional<Database> database;
  std::string database_name = "-";  // for faults
};

struct RuleFault {
  enum class Kind {
    malformed,    // the rule is left out
    unsupported,  // it is left out, since it needs something that Statelane lacks
    doubtful,     // it runs, but may not say what was meant
  };

  Kind kind = Kind::malformed;
  std::string file;
  std::size_t line = 0;  // 0 if it is about a whole file, or about a variable
  std::size_t column = 0;
  std::string rule;  // of an unsupported conditional rule; else empty
  std::string cause;
  std::string text;  // the line that `column` points into; it may be empty
};

// Immutable, cheap to copy, and shared by threads.
class STATELANE_API Rules {
 public:
  // A fault of one rule goes to faults(), and the others run. Throws Error if a file cannot be
  // read, or an option is wrong. `files_read` receives the content of every rule file, from which
  // another machine can compile the same rules.
  [[nodiscard]] static Rules compile(const RuleSources& sources, const RuleOptions& options = {},
                                     std::vector<RuleFile>* files_read = nullptr);
  // Short forms: for files and folders, for the content of one file called "-", and for a database.
  [[nodiscard]] static Rules load(const std::vector<std::string>& paths,
                                  const RuleOptions& options = {});
  [[nodiscard]] static Rules parse(std::string text, const RuleOptions& options = {});
  [[nodiscard]] static Rules from_database(const Database& database);

  // The number of rules that run. They count from 0: the patterns, and then the conditional rules.
  [[nodiscard]] std::size_t size() const noexcept;
  [[nodiscard]] std::size_t pattern_count() const noexcept;
  // Several rules may have one name. Throws Error if there is no such rule.
  [[nodiscard]] std::string_view name(std::size_t rule) const;
  // The formats of the conditional rules, as "Snort".
  [[nodiscard]] std::vector<std::string> conditional_formats() const;
  [[nodiscard]] std::span<const RuleFault> faults() const noexcept;

 private:
  friend struct search::RulesAccess;

  explicit Rules(std::shared_ptr<const search::CompiledRules> compiled) noexcept
      : compiled_(std::move(compiled)) {}

  std::shared_ptr<const search::CompiledRules> compiled_;
};

}  // namespace statelane
