#include "search/verdicts.h"

#include <fmt/core.h>

#include "support/heartbeat.h"
#include "support/sizes.h"

namespace statelane::search {
namespace {

using Chapter = rules::Rulebook::Chapter;

// The output that a piece may hold while it is not its turn.
constexpr std::size_t kHeldOutput = std::size_t{1} << 20;
// A larger buffer is given back after its file.
constexpr std::size_t kKeptBuffer = std::size_t{64} << 20;

rules::Scope scope_of(inputs::Piece::Kind kind) noexcept {
  if (kind == inputs::Piece::Kind::file) return rules::Scope::file;
  return kind == inputs::Piece::Kind::message ? rules::Scope::message : rules::Scope::capture;
}

}  // namespace

class Judges::Sink final : public rules::Verdicts {
 public:
  Sink(Judges& judges, const Chapter& chapter, Part& part, const Outlet& outlet) noexcept
      : job_(judges.job_),
        counts_(judges.counts_),
        chapter_(chapter),
        part_(part),
        outlet_(outlet) {}

  void add(const rules::Verdict& verdict) override {
    part_.matched = true;
    if (job_.options.goal == Goal::counts) ++counts_[chapter_.first + verdict.rule];
    show(chapter_.program->name(verdict.rule), verdict);
  }

  void conclude(std::string_view text, std::span<const rules::Field> fields) override {
    show(std::nullopt, {.text = text, .fields = fields});
  }

  void trouble(std::string_view cause) override { part_.document->troubles.emplace_back(cause); }
  void warning(std::string_view cause) override { part_.document->notes.emplace_back(cause); }

  void flush() override {
    if (!part_.output.view().empty()) stopped_ |= outlet_.drain(part_) == Next::stop;
  }

  [[nodiscard]] bool done() const override {
    heartbeat();
    return stopped_ || outlet_.stopping || (part_.matched && job_.stops_at_first());
  }
  [[nodiscard]] bool wants_alerts() const override { return job_.options.alerts; }

 private:
  void show(std::optional<std::string_view> rule, const rules::Verdict& verdict) {
    if (job_.options.goal != Goal::matches || stopped_) return;
    const Subject& subject = part_.document->subject;
    location_ = subject.location;
    location_.enter(verdict.location);
    outlet_.listener.format_finding({subject.path, location_, rule, verdict}, part_.output);
    if (part_.output.view().size() >= kHeldOutput) flush();
  }

  const Job& job_;
  std::vector<u64>& counts_;
  const Chapter& chapter_;
  Part& part_;
  const Outlet& outlet_;
  inputs::Location location_;
  bool stopped_ = false;
};

Judges::Judges(const Job& job)
    : job_(job),
      judges_(job.book.chapters().size()),
      counts_(job.options.goal == Goal::counts ? job.book.size() : 0) {}

void Judges::judge(Part& part, const Outlet& outlet) {
  const std::shared_ptr<inputs::Content> content = std::move(part.document->content);
  run(part, *content, outlet);
  if (buffer_.size() > kKeptBuffer) buffer_ = std::vector<u8>();
}

void Judges::run(Part& part, inputs::Content& content, const Outlet& outlet) {
  Document& document = *part.document;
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
  for (std::size_t i = 0; i < judges_.size(); ++i) {
    const Chapter& chapter = job_.book.chapters()[i];
    Sink sink(*this, chapter, part, outlet);
    if (chapter.format->scope != scope || sink.done()) continue;
    if (!judges_[i]) judges_[i] = chapter.program->judge();
    const std::unique_ptr<inputs::Reader> reader =
        scope == rules::Scope::capture ? content.reader() : nullptr;
    evidence.reader = reader.get();
    judges_[i]->judge(evidence, sink);
  }
}

void Judges::add_counts(std::vector<u64>& counts) const {
  for (std::size_t rule = 0; rule < counts_.size(); ++rule) counts[rule] += counts_[rule];
}

}  // namespace statelane::search
