#include "statelane/search/searcher.h"

#include "search/api/internals.h"
#include "search/api/records.h"
#include "search/api/rules_parts.h"
#include "search/job.h"
#include "search/search.h"
#include "support/in_use.h"

namespace statelane {
namespace {

Result result_at(const std::string& path, const inputs::Location& at) {
  return {path,      at.part,       at.message, at.packet, at.packet == 0 ? "" : at.time(),
          at.source, at.destination};
}

void place_in_sequence(const inputs::Location& at, Result& result) {
  result.record = at.record;
  result.strand = at.strand();
  const u64 end = at.forward(result.end.value_or(0));
  const u64 start = result.start ? at.forward(*result.start) : end;
  if (result.start) result.start = std::min(start, end);
  result.end = std::max(start, end);
  result.column = std::min(start, end) + 1;
}

class ResultListener final : public search::Listener {
 public:
  ResultListener(const rules::RuleSet& rules, const std::function<Next(const Result&)>& callback)
      : rules_(rules), callback_(callback) {}

  void format(const search::Batch& batch, search::TextBuffer& text) const override {
    const search::Subject& subject = batch.subject;
    search::LineTracker lines(batch.text, batch.from);
    for (const search::Found& found : batch.matches) {
      Result result = result_at(subject.path, subject.location_of(found));
      lines.move_to(found.start);
      result.rule = rules_.name(found.rule);
      result.end = subject.skipped + found.end;
      result.distance = found.distance();
      result.line = lines.line();
      result.column = lines.column(found.start);
      if (!rules_.traits(found.rule).combination) {
        result.start = subject.skipped + found.start;
        result.text = text_of(batch.text.bytes)
                          .substr(found.start - batch.text.offset, found.end - found.start);
      }
      if (!subject.location.record.empty()) place_in_sequence(subject.location, result);
      search::append_record(result, text);
    }
  }

  void format_finding(const search::Finding& finding, search::TextBuffer& text) const override {
    const rules::Verdict& verdict = finding.verdict;
    Result result = result_at(finding.path, finding.location);
    result.rule = finding.rule.value_or("");
    result.text = verdict.text;
    if (verdict.span) {
      result.start = verdict.span->start;
      result.end = verdict.span->end;
    }
    for (const auto& [name, value] : verdict.fields) {
      auto& kept = result.fields[std::string(name)];
      if (const double* number = std::get_if<double>(&value)) {
        kept = *number;
      } else {
        kept = std::string(std::get<std::string_view>(value));
      }
    }
    search::append_record(result, text);
  }

  Next write(std::string_view records) override {
    while (!records.empty()) {
      search::take_record(records, result_);
      if (callback_(result_) == Next::stop) return Next::stop;
    }
    return Next::proceed;
  }

  Next found(const search::Subject& /*subject*/) override { return Next::proceed; }
  void trouble(const std::string& message) override { summary.troubles.push_back(message); }
  void warning(const std::string& message) override { summary.warnings.push_back(message); }
  void advance(u64 /*bytes*/) override {}

  SearchSummary summary;

 private:
  const rules::RuleSet& rules_;
  const std::function<Next(const Result&)>& callback_;
  Result result_;
};

// Whether each match depends only on the text around it, and on where the one before it ended.
bool matches_are_local(const rules::RuleSet& rules) {
  const rules::Traits any = rules.any();
  if (any.first_only || any.combination || any.moves_start || any.chained) return false;
  for (u32 rule = 0; rule < rules.size(); ++rule) {
    const Pattern pattern = rules.pattern(rule);
    if (pattern.min_offset != 0 || pattern.max_offset != Pattern().max_offset) return false;
    // Which of several overlapping matches is best may depend on a long chain of them.
    if (pattern.edit_distance != 0 || pattern.hamming_distance != 0) return false;
  }
  return true;
}

}  // namespace

struct Searcher::Parts {
  Parts(Rules given, const SearchOptions& options)
      : rules(std::move(given)),
        search(rules.parts_->book,
               {.format = options.raw ? inputs::Format::raw : inputs::Format::automatic,
                .only_sequences = options.both_strands,
                .both_strands = options.both_strands,
                .threads = options.threads}) {}

  Rules rules;
  search::Search search;
  bool in_use = false;
};

Searcher::Searcher(Rules rules, const SearchOptions& options) {
  if (rules.size() == 0) throw Error("no rule can be used");
  parts_ = std::make_unique<Parts>(std::move(rules), options);
}

Searcher::Searcher(Searcher&& other) noexcept = default;
Searcher& Searcher::operator=(Searcher&& other) noexcept = default;
Searcher::~Searcher() = default;

SearchSummary Searcher::run(const std::vector<std::string>& paths,
                            std::optional<std::string_view> bytes, const Callback& callback) {
  search::Sources sources{paths};
  if (bytes) sources.bytes = bytes_of(*bytes);
  return search::Internals::search(*this, std::move(sources), callback);
}

SearchSummary search::Internals::search(Searcher& searcher, Sources sources,
                                        const std::function<Next(const Result&)>& callback) {
  Searcher::Parts& parts = *searcher.parts_;
  const InUse in_use(parts.in_use, "the searcher is in use");
  ResultListener listener(parts.rules.parts_->book.patterns(), callback);
  listener.summary.matched = parts.search.run(std::move(sources), listener).matched;
  return std::move(listener.summary);
}

std::optional<search::Divisible> search::Internals::divisible(const Searcher& searcher,
                                                              const std::string& path) {
  const Job& job = searcher.parts_->search.job();
  if (!job.book.chapters().empty() || !matches_are_local(job.rules)) return std::nullopt;
  try {
    auto content = std::make_shared<inputs::Content>(std::make_unique<inputs::File>(path));
    const std::optional<inputs::Piece> piece =
        inputs::Unpacker(std::move(content), path, job.unpacking).next();
    if (!piece || !piece->containers.empty() || !piece->input.range) return std::nullopt;
    const inputs::Input& text = piece->input;
    return Divisible{text.skipped, text.skipped + text.range->size, job.look_behind};
  } catch (const Error&) {
    return std::nullopt;  // the search will name the cause
  }
}

}  // namespace statelane
