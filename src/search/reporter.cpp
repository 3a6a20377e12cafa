#include "search/reporter.h"

#include <fmt/core.h>

#include "support/sizes.h"

namespace statelane::search {

Next Reporter::write(Part& part) {
  const std::shared_ptr<Document> document = std::move(part.document);
  if (stopped_ || report(part, *document) == Next::stop) return Next::stop;
  const std::lock_guard lock(mutex_);
  ++written_;
  turn_.notify_all();
  return Next::proceed;
}

Next Reporter::drain(Part& part, const std::atomic<bool>& stopping) {
  // Nobody signals that the search is stopping.
  constexpr std::chrono::milliseconds kPatience{20};
  for (std::unique_lock lock(mutex_); written_ != part.number; turn_.wait_for(lock, kPatience)) {
    if (stopping) return Next::stop;
  }
  summary_.matched |= part.matched;
  stopped_ = stopped_ || listener_.write(part.output.view()) == Next::stop;
  part.output.clear();
  return stopped_ ? Next::stop : Next::proceed;
}

Next Reporter::report(Part& part, const Document& document) {
  if (document.origin != origin_) {
    origin_ = document.origin;
    origin_closed_ = false;
    reached_ = 0;
    causes_.clear();
  }
  listener_.advance(less_or_zero(part.reached, reached_));
  reached_ = std::max(reached_, part.reached);
  if (part.first) {
    piece_closed_ = false;
    doubted_.clear();
  }
  if (piece_closed_ || origin_closed_) return Next::proceed;
  piece_closed_ = part.last;
  origin_closed_ = part.matched && job_.stops_at_first();
  summary_.matched |= part.matched;

  const Subject& subject = document.subject;
  for (const std::string& note :
       part.first ? std::span(document.notes) : std::span<const std::string>()) {
    if (is_news(subject, note))
      listener_.warning(subject.location.text_in(subject.path) + ": " + note);
  }
  const std::string_view output = part.output.view();
  if (!output.empty() && listener_.write(output) == Next::stop) return Next::stop;
  report_troubles(part, document);
  if (!origin_closed_) return Next::proceed;
  return job_.options.goal == Goal::any ? Next::stop : listener_.found(subject);
}

void Reporter::report_troubles(const Part& part, const Document& document) {
  const Subject& subject = document.subject;
  if (part.first) {
    for (const std::string& cause : document.troubles) trouble(subject, cause);
  }
  for (const Doubt& doubt : part.doubts) {
    if (doubted_.insert(doubt.rule).second) trouble(subject, describe(doubt, subject));
  }
  if (!part.error.empty()) trouble(subject, part.error);
}

void Reporter::trouble(const Subject& subject, const std::string& cause) {
  summary_.trouble = true;
  if (is_news(subject, cause))
    listener_.trouble(subject.location.text_in(subject.path) + ": " + cause);
}

bool Reporter::is_news(const Subject& subject, const std::string& cause) {
  const std::string place = subject.location.text();
  if (place != last_place_ && !place.empty()) causes_.clear();
  last_place_ = place;
  return causes_.insert(cause).second;
}

std::string Reporter::describe(const Doubt& doubt, const Subject& subject) const {
  const std::string cause =
      doubt.cause == Doubt::Cause::work_limit
          ? scan::limit_message()
          : fmt::format("a match is longer than the limit of {}, or may be, and is not shown",
                        size_text(job_.options.span_limit));
  const std::string place = doubt.offset == scan::kNowhere
                                ? ""
                                : fmt::format(", at byte {}", doubt.offset + subject.skipped);
  return fmt::format("rule {}{}: {}", job_.rules.name(doubt.rule), place, cause);
}

}  // namespace statelane::search
