#include "search/verdicts.h"

#include <fmt/core.h>

#include "support/heartbeat.h"
#include "support/sizes.h"

namespace statelane::search {
namespace {

using Chapter = rules::Rulebook::Chapter;

// The findings that a document may hold before it waits for its turn to flush them.
constexpr std::size_t kHeldFindings = 4096;
// A larger buffer is given back after its file.
constexpr std::size_t kKeptBuffer = std::size_t{64} << 20;

rules::Scope scope_of(inputs::Piece::Kind kind) noexcept {
  if (kind == inputs::Piece::Kind::file) return rules::Scope::file;
  return kind == inputs::Piece::Kind::message ? rules::Scope::message : rules::Scope::capture;
}

}  // namespace

class Judges::Sink final : public rules::Verdicts {
 public:
  Sink(Judges& judges, const Chapter& chapter, const Task& task) noexcept
      : job_(judges.job_), counts_(judges.counts_), chapter_(chapter), task_(task) {}

  void add(const rules::Verdict& verdict) override {
    const u32 rule = chapter_.first + verdict.rule;
    task_.report.result.matched = true;
    if (job_.options.goal == Goal::counts) ++counts_[rule];
    show({.kind = Finding::Kind::condition, .rule = rule}, verdict);
  }

  void conclude(std::string_view text, std::span<const rules::Field> fields) override {
    show({.kind = Finding::Kind::summary}, {.text = text, .fields = fields});
  }

  void trouble(std::string_view cause) override { task_.document.troubles.emplace_back(cause); }
  void warning(std::string_view cause) override { task_.document.notes.emplace_back(cause); }

  void flush() override {
    if (task_.report.buffered == 0) return;
    stopped_ |= task_.reporter.flush_early(task_.report, task_.stopping) == Next::stop;
  }

  [[nodiscard]] bool done() const override {
    heartbeat();
    return stopped_ || task_.stopping || task_.documents.abandons(*task_.document.input) ||
           (task_.report.result.matched && job_.stops_at_first());
  }
  [[nodiscard]] bool wants_alerts() const override { return job_.options.alerts; }

 private:
  void show(Finding finding, const rules::Verdict& verdict) {
    if (job_.options.goal != Goal::matches || stopped_) return;
    location_ = task_.document.location;
    location_.enter(verdict.location);
    const Finding::Place place(task_.document.input->path, location_);
    fields_.clear();
    for (const rules::Field& field : verdict.fields) fields_.push_back({field.name, field.value});
    finding.place = &place;
    if (verdict.span) {
      finding.start = verdict.span->start;
      finding.end = verdict.span->end;
    }
    finding.text = verdict.text;
    finding.fields = fields_;
    finding.alert = verdict.alert;
    task_.report.buffer->begin(place);
    task_.report.buffer->add({&finding, 1});
    if (++task_.report.buffered >= kHeldFindings) flush();
  }

  const Job& job_;
  std::vector<u64>& counts_;
  const Chapter& chapter_;
  const Task& task_;
  inputs::Location location_;
  std::vector<Finding::Field> fields_;
  bool stopped_ = false;
};

Judges::Judges(const Job& job)
    : job_(job),
      judges_(job.book.chapters().size()),
      counts_(job.options.goal == Goal::counts ? job.book.size() : 0) {}

void Judges::judge(const Task& task) {
  const std::shared_ptr<inputs::Content> content = std::move(task.document.content);
  run(task, *content);
  if (task.documents.abandons(*task.document.input))
    task.document.troubles.emplace_back(kInterrupted);
  if (buffer_.size() > kKeptBuffer) buffer_ = std::vector<u8>();
}

bool Judges::applies(std::size_t chapter, rules::Scope scope) const {
  return job_.options.runs(chapter) && job_.book.chapters()[chapter].format->scope == scope;
}

void Judges::run(const Task& task, inputs::Content& content) {
  Document& document = task.document;
  const rules::Scope scope = scope_of(document.kind);
  rules::Evidence evidence{.containers = document.containers};
  if (scope != rules::Scope::capture) {
    if (content.size() > job_.options.file_limit) {
      document.troubles.push_back(fmt::format("conditional rules see only its first {}, the limit",
                                              size_text(job_.options.file_limit)));
    }
    try {
      evidence.bytes = content.load(job_.options.file_limit, buffer_);
    } catch (const Error& error) {
      return document.troubles.push_back(error.what());
    }
  }
  std::size_t readers = 0;
  for (std::size_t i = 0; i < judges_.size(); ++i) readers += applies(i, scope) ? 1 : 0;
  // A capture in a pipe or an archive can be read only once, unless it is kept.
  if (readers > 1 && !content.lasting()) {
    if (std::string cause = content.keep(); !cause.empty()) {
      document.troubles.push_back(std::move(cause));
    }
  }
  for (std::size_t i = 0; i < judges_.size(); ++i) {
    const Chapter& chapter = job_.book.chapters()[i];
    Sink sink(*this, chapter, task);
    if (!applies(i, scope) || sink.done()) continue;
    if (!judges_[i]) judges_[i] = chapter.program->judge();
    const std::unique_ptr<inputs::Reader> reader =
        scope == rules::Scope::capture ? content.reader() : nullptr;
    evidence.reader = reader.get();
    judges_[i]->judge(evidence, sink);
  }
}

void Judges::move_counts_to(std::vector<u64>& counts) {
  for (std::size_t rule = 0; rule < counts_.size(); ++rule)
    counts[rule] += std::exchange(counts_[rule], 0);
}

}  // namespace statelane::search
