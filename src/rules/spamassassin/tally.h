// Scans the texts of one message, and counts each rule's matches in them.
#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "rules/conditions/hits.h"
#include "rules/spamassassin/rulebook.h"

namespace statelane::rules::spamassassin {

// One for each thread. Its arguments outlive it.
class Tally {
 public:
  // The values that one named group may capture in a message.
  static constexpr std::size_t kCaptureLimit = 256;

  // The counts go to the rules' flags in `flags`.
  Tally(const Rulebook& book, Hits& flags);

  void clear();
  // Returns the atoms that `text` holds, until the next call.
  std::span<const Atom> scan(BufferKind kind, std::string_view text, bool is_subject = false);
  // For a rule that has no pattern.
  void mark(u32 rule);
  // After the last scan, when all that templates stand for is known.
  void finish();

  // What the first group of a redirector matches in `uri`.
  [[nodiscard]] std::string_view target_of(Atom redirector, std::string_view uri);
  // A rule that reached a limit, so that it may lack matches.
  [[nodiscard]] std::optional<u32> limited() const noexcept { return limited_; }

 private:
  struct SectionScanner {
    explicit SectionScanner(const Conditions& conditions);

    Hits hits;
    scan::Matcher groups;  // by atom
  };

  void add(u32 rule, u32 matches);
  void capture(u32 rule, std::string_view text);
  void count_template(u32 rule, const std::vector<std::string>& texts);

  const Rulebook& book_;
  Hits& flags_;
  std::vector<std::unique_ptr<SectionScanner>> scanners_;  // null until it is needed
  std::vector<u32> counts_;
  std::vector<u32> counted_;
  std::map<std::string, std::set<std::string>, std::less<>> captured_;
  std::map<u32, std::vector<std::string>> deferred_;  // the texts where a template may match
  std::optional<u32> limited_;
};

}  // namespace statelane::rules::spamassassin
