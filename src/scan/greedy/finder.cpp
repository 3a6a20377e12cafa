#include "statelane/finder.h"

#include <algorithm>
#include <exception>
#include <unordered_map>

#include "scan/access.h"
#include "scan/database/distance.h"
#include "scan/greedy/collector.h"
#include "scan/greedy/forward_rules.h"
#include "statelane/scanner.h"
#include "syntax/facts.h"

namespace statelane {
namespace {

// Whether it is a combination, or a pattern that an on_error has let pass.
bool is_unscanned(const Database& database, u32 index) {
  return scan::Access::image(database).rules()[index].is(scan::Rule::kUnscanned);
}

// With starts, a pattern may be too large where it was not before. It is then tried everywhere.
Database compile_locators(std::vector<Pattern> patterns) {
  std::vector<std::size_t> refused;
  const auto note = [&](const PatternError& error) { refused.push_back(error.index()); };
  Database database = Database::compile(patterns, {.on_error = note});
  if (refused.empty()) return database;
  for (const std::size_t index : refused) patterns[index] = {"", Flags::starts, patterns[index].id};
  return Database::compile(patterns);
}

// The scan that tells where matches lie.
struct Locators {
  Database database;
  u64 longest = 0;           // of any match that it reports
  std::vector<u32> forward;  // the rules that it leaves out
};

Locators locators_of(const Database& database) {
  std::vector<Pattern> patterns;
  std::vector<u64> widths(database.size());
  bool changed = false;
  syntax::Forest forest;
  for (u32 index = 0; index < database.size(); ++index) {
    const Pattern original = database.pattern(index);
    if (has(original.flags, Flags::quiet) || is_unscanned(database, index)) {
      changed = true;
      continue;
    }
    Pattern pattern = scan::locator(original, index);
    forest.clear_trees();
    const syntax::Parsed parsed = syntax::parse(pattern.text, pattern.flags, forest);
    const syntax::Facts facts = scan::facts_of(pattern, forest.trees(), parsed);
    widths[index] = facts.max_width;
    // An exact scan would have PCRE2 try every way of matching, where the first will do.
    if (facts.backtracks) pattern.flags |= Flags::prefilter;
    changed |= pattern.flags != original.flags || pattern.id != original.id;
    patterns.push_back(std::move(pattern));
  }
  const Database locators = changed ? compile_locators(std::move(patterns)) : database;
  scan::ForwardRules forward = scan::choose_forward_rules(
      locators, [&](u32 index) { return has(database.pattern(index).flags, Flags::first_only); });
  for (const u32 index : forward.ids) widths[index] = 0;
  const u64 longest = widths.empty() ? 0 : std::ranges::max(widths);
  return {std::move(forward.others), longest, std::move(forward.ids)};
}

// A combination has no text of its own. It is found, empty, wherever a Scanner reports it.
class Combinations {
 public:
  explicit Combinations(const Database& database) {
    for (u32 index = 0; index < database.size(); ++index) {
      const Pattern pattern = database.pattern(index);
      if (has(pattern.flags, Flags::combination) && !has(pattern.flags, Flags::quiet)) {
        index_of_.emplace(pattern.id.value_or(index), index);
      }
    }
    if (!index_of_.empty()) scanner_.emplace(silenced(database));
  }

  // Returns a LimitError, if there was one.
  std::exception_ptr add_to(scan::Collector& collector, std::string_view block) {
    if (!scanner_) return nullptr;
    try {
      scanner_->scan(block, [&](const Match& match) {
        collector.add_match(index_of_.at(match.id), match.end, match.end);
      });
    } catch (const LimitError&) {
      return std::current_exception();
    }
    return nullptr;
  }

 private:
  static Database silenced(const Database& database) {
    std::vector<Pattern> patterns;
    for (u32 index = 0; index < database.size(); ++index) {
      Pattern& pattern = patterns.emplace_back(database.pattern(index));
      if (!has(pattern.flags, Flags::combination)) pattern.flags |= Flags::quiet;
    }
    // What was refused before is refused again.
    return Database::compile(patterns,
                             {.streams = scan::Access::image(database).header().for_streams != 0,
                              .on_error = [](const PatternError&) {}});
  }

  std::unordered_map<u32, u32> index_of_;  // by id
  std::optional<Scanner> scanner_;
};

}  // namespace

class Finder::Parts {
 public:
  Parts(const Database& database, const Locators& locators)
      : scanner_(locators.database),
        longest_(locators.longest),
        combinations_(database),
        collector_(database, locators.forward) {}

  Next find(std::string_view block, detail::FoundSink sink) {
    collector_.begin(block, sink);
    const std::exception_ptr limit = combinations_.add_to(collector_, block);
    if (scan(block) == Next::stop || collector_.report_before(scan::kNowhere) == Next::stop) {
      return Next::stop;
    }
    if (const std::optional<u32> rule = collector_.limited()) {
      throw LimitError(scan::limit_message(), *rule);
    }
    if (limit) std::rethrow_exception(limit);
    return Next::proceed;
  }

 private:
  // No later match starts more than `longest_` before this end, so where that is bounded, matches
  // are reported as the scan goes.
  Next scan(std::string_view block) {
    constexpr std::size_t kBatch = 16;
    if (scanner_.database().size() == 0) return Next::proceed;
    std::size_t full = kBatch;
    return scanner_.scan(block, [&](const Match& match) {
      const u64 horizon = match.end - std::min(match.end, longest_);
      collector_.add_region(match.id, std::max(match.start, horizon), match.end);
      if (horizon == 0 || collector_.backlog() < full) return Next::proceed;
      const Next next = collector_.report_before(horizon);
      full = 2 * collector_.backlog() + kBatch;
      return next;
    });
  }

  Scanner scanner_;
  u64 longest_;
  Combinations combinations_;
  scan::Collector collector_;
};

Finder::Finder(Database database)
    : database_(std::move(database)),
      parts_(std::make_unique<Parts>(database_, locators_of(database_))) {}

Finder::Finder(Finder&& other) noexcept = default;
Finder& Finder::operator=(Finder&& other) noexcept = default;
Finder::~Finder() = default;

Next Finder::find_in(std::string_view block, detail::FoundSink sink) {
  return parts_->find(block, sink);
}

std::optional<Group> Found::group(std::size_t number) const noexcept {
  if (number == 0) return whole_;
  return number <= groups_ ? collector_->group(index_, number) : std::nullopt;
}

std::optional<Group> Found::group(std::string_view name) const {
  if (groups_ == 0) return std::nullopt;
  for (const syntax::GroupName& named : collector_->names(index_)) {
    if (named.name != name) continue;
    if (const std::optional<Group> found = group(named.number)) return found;
  }
  return std::nullopt;
}

}  // namespace statelane
