#include "cli/stats.h"

#include <fmt/core.h>

#include <algorithm>

#include "cli/escape.h"

namespace statelane::cli {
namespace {

using Causes = std::map<std::string, u64>;

class StatsWriter {
 public:
  explicit StatsWriter(bool json) noexcept : json_(json) {}

  void add(std::string_view key, std::string_view label, u64 count) {
    text_ += json_ ? fmt::format(R"({}"{}":{})", text_.empty() ? "" : ",", key, count)
                   : fmt::format("{:12}  {}\n", count, label);
  }

  // The total, and then the causes with the commonest first.
  void add(std::string_view key, std::string_view label, const Causes& causes) {
    std::vector<std::pair<std::string_view, u64>> sorted(causes.begin(), causes.end());
    std::ranges::stable_sort(sorted, std::greater(), [](const auto& each) { return each.second; });
    u64 total = 0;
    std::string list;
    for (const auto& [cause, count] : sorted) {
      total += count;
      list += json_ ? fmt::format("{}{}:{}", list.empty() ? "" : ",", json_string(cause), count)
                    : fmt::format("{:20}  {}\n", count, printable(cause));
    }
    add(key, label, total);
    text_ += json_ ? fmt::format(R"(,"{}_by_cause":{{{}}})", key, list) : list;
  }

  [[nodiscard]] std::string text() const {
    return json_ ? R"({"stats":{)" + text_ + "}}\n" : text_;
  }

 private:
  bool json_;
  std::string text_;
};

Causes rules_left_out(const Rules& rules) {
  Causes causes;
  const RuleFault* previous = nullptr;
  for (const RuleFault& fault : rules.faults()) {
    if (fault.kind == RuleFault::Kind::doubtful) continue;
    // A rule may have several faults, and counts under its first.
    const bool same_rule = previous != nullptr && previous->file == fault.file &&
                           previous->line == fault.line && previous->rule == fault.rule;
    if (!same_rule) ++causes[fault.cause];
    previous = &fault;
  }
  return causes;
}

}  // namespace

std::string format_stats(const SearchStats& stats, const Rules& rules, bool json) {
  StatsWriter writer(json);
  writer.add("files", "files searched", stats.files);
  writer.add("bytes", "bytes read", stats.bytes);
  writer.add("parts_opened", "parts opened", stats.parts);
  writer.add("files_skipped", "files skipped", stats.skipped_files);
  writer.add("parts_skipped", "parts skipped", stats.skipped_parts);
  writer.add("warnings", "warnings about inputs", stats.warnings);
  writer.add("rules", "rules run", rules.size());
  writer.add("rules_left_out", "rules left out", rules_left_out(rules));
  return writer.text();
}

}  // namespace statelane::cli
