#include "search/api/results.h"

namespace statelane::search {
namespace {

Result result_at(const Finding::Place& place) {
  return {.path = place.path(),
          .part = place.part(),
          .message = place.message(),
          .packet = place.packet(),
          .time = place.time(),
          .source = place.source(),
          .destination = place.destination(),
          .record = place.record(),
          .strand = place.strand()};
}

void copy_lists(const Finding& finding, Result& result) {
  for (const Finding::Group& group : finding.groups) {
    auto& copy = result.groups.emplace_back();
    if (!group.matched) continue;
    copy = Result::Group{group.start, group.end, std::string(group.text), std::string(group.name)};
  }
  for (const auto& [name, value] : finding.fields) {
    auto& copy = result.fields[std::string(name)];
    if (const double* number = std::get_if<double>(&value)) {
      copy = *number;
    } else {
      copy = std::string(std::get<std::string_view>(value));
    }
  }
  result.alert = finding.alert;
}

}  // namespace

// A chunk may have a match for every byte, and a Result is large. So the plain matches of one place
// share a Result, and each fills in its own members just before the callback sees it.
class ResultOutput::Results final : public Buffer {
 public:
  explicit Results(ResultOutput& output) noexcept : output_(output) {}

  void begin(const Finding::Place& /*place*/) override { can_share_ = false; }

  void add(std::span<const Finding> findings) override {
    for (const Finding& finding : findings) {
      const bool plain = finding.groups.empty() && finding.fields.empty() && finding.alert.empty();
      if (!plain || !can_share_) {
        copy_lists(finding, results_.emplace_back(result_at(*finding.place)));
      }
      can_share_ = plain;
      entries_.push_back({finding, results_.size() - 1, texts_.size()});
      texts_ += finding.text;
    }
  }

  Next flush() override {
    Next next = Next::proceed;
    for (std::size_t i = 0; i < entries_.size() && next == Next::proceed; ++i) {
      next = output_.callback_(complete(entries_[i]));
    }
    entries_.clear();
    results_.clear();
    texts_.clear();
    can_share_ = false;
    return next;
  }

 private:
  struct Entry {
    Finding finding;  // what it points to is gone, and only its numbers are used
    std::size_t result = 0;
    std::size_t text = 0;  // where its copy starts in `texts_`
  };

  const Result& complete(const Entry& entry) {
    const Finding& finding = entry.finding;
    Result& result = results_[entry.result];
    result.rule = finding.has_rule() ? output_.rules_.name(finding.rule) : "";
    result.start = finding.start;
    result.end = finding.end;
    result.line = finding.line;
    result.column = finding.column;
    result.text.assign(texts_, entry.text, finding.text.size());
    result.distance = finding.distance;
    return result;
  }

  ResultOutput& output_;
  std::vector<Entry> entries_;
  std::vector<Result> results_;
  std::string texts_;
  bool can_share_ = false;  // the last of `results_` has the present place, and no lists
};

std::unique_ptr<SearchOutput::Buffer> ResultOutput::buffer() {
  return std::make_unique<Results>(*this);
}

SearchSummary ResultOutput::with_messages(SearchSummary summary) {
  summary.troubles = std::move(troubles_);
  summary.warnings = std::move(warnings_);
  return summary;
}

}  // namespace statelane::search
