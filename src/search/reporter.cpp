#include "search/reporter.h"

#include <fmt/core.h>

#include "support/ascii.h"
#include "support/sizes.h"

namespace statelane::search {
namespace {

// Causes are counted without their positions, so "at packet 7" becomes "at packet N".
std::string without_positions(std::string_view cause) {
  std::string result;
  for (std::size_t at = 0; at < cause.size();) {
    const auto follows = [&](std::string_view word) { return result.ends_with(word); };
    if (is_digit(cause[at]) &&
        (follows("byte ") || follows("packet ") || follows("line ") || follows("offset "))) {
      while (at < cause.size() && is_digit(cause[at])) ++at;
      result += 'N';
    } else {
      result += cause[at++];
    }
  }
  return result;
}

Next flush(ChunkReport& report) {
  return std::exchange(report.buffered, 0) == 0 ? Next::proceed : report.buffer->flush();
}

}  // namespace

Next Reporter::write(const Chunk& chunk, ChunkReport& report) {
  if (stopped_ || write_chunk(chunk, report) == Next::stop) return Next::stop;
  const std::lock_guard lock(mutex_);
  ++written_;
  turn_.notify_all();
  return Next::proceed;
}

Next Reporter::flush_early(ChunkReport& report, const std::atomic<bool>& stopping) {
  // No signal comes when the search stops, so the flag is polled.
  constexpr std::chrono::milliseconds kPoll{20};
  for (std::unique_lock lock(mutex_); written_ != report.number; turn_.wait_for(lock, kPoll)) {
    if (stopping) return Next::stop;
  }
  summary_.matched |= report.result.matched;
  stopped_ = stopped_ || flush(report) == Next::stop;
  return stopped_ ? Next::stop : Next::proceed;
}

Summary Reporter::finish() {
  change_input(nullptr);
  return std::move(summary_);
}

Next Reporter::write_chunk(const Chunk& chunk, ChunkReport& report) {
  const Document& document = *chunk.document;
  if (document.input != input_) change_input(document.input);
  output_.advance(less_or_zero(chunk.reached, reached_));
  reached_ = std::max(reached_, chunk.reached);
  if (chunk.first) {
    document_closed_ = false;
    limited_rules_.clear();
  }
  if (document_closed_ || input_closed_) return Next::proceed;
  document_closed_ = chunk.last;
  input_closed_ = report.result.matched && job_.stops_at_first();
  input_refused_ |= document.refused;
  summary_.matched |= report.result.matched;

  if (chunk.first) {
    count_part(document);
    for (const std::string& note : document.notes) warning(document, note);
  }
  if (flush(report) == Next::stop) return Next::stop;
  write_troubles(chunk, report.result);
  if (!input_closed_) return Next::proceed;
  return job_.options.goal == Goal::any ? Next::stop : name_input(*report.buffer);
}

void Reporter::change_input(std::shared_ptr<Input> input) {
  if (input_ && !input_refused_) {
    ++summary_.stats.files;
    // The files of /proc claim to be empty, whatever they hold.
    const u64 size = input_->size == 0 ? reached_ : input_->size.load();
    summary_.stats.bytes += input_closed_ || input_->finished ? std::min(size, reached_) : size;
  }
  input_ = std::move(input);
  reached_ = 0;
  input_refused_ = input_closed_ = false;
  counted_part_.clear();
  causes_.clear();
}

void Reporter::count_part(const Document& document) {
  const inputs::Location& location = document.location;
  if (document.kind == inputs::Piece::Kind::none || location.reversed_length != 0 ||
      document.growth.is_preview) {
    return;
  }
  if (!location.record.empty()) {
    ++summary_.stats.parts;
    return;
  }
  std::string place = location.text();
  if (!place.empty() && place != counted_part_) ++summary_.stats.parts;
  // A part's text comes after its other kinds, so the next document is another part.
  counted_part_ = document.kind == inputs::Piece::Kind::text ? "" : std::move(place);
}

Next Reporter::name_input(SearchOutput::Buffer& buffer) {
  const inputs::Location whole;
  const Finding::Place place(input_->path, whole);
  const Finding finding{.kind = Finding::Kind::input, .place = &place};
  buffer.begin(place);
  buffer.add({&finding, 1});
  return buffer.flush();
}

void Reporter::write_troubles(const Chunk& chunk, const ChunkResult& result) {
  const Document& document = *chunk.document;
  if (chunk.first) {
    for (const std::string& cause : document.troubles) trouble(document, cause);
  }
  for (const LimitReached& limit : result.limits) {
    if (limited_rules_.insert(limit.rule).second) trouble(document, describe(limit, document));
  }
  if (!chunk.error.empty()) trouble(document, chunk.error);
}

void Reporter::trouble(const Document& document, const std::string& cause) {
  summary_.trouble = true;
  if (!is_new(document, cause)) return;
  SearchStats& stats = summary_.stats;
  ++(document.refused ? stats.skipped_files : stats.skipped_parts)[without_positions(cause)];
  output_.trouble(document.location.text_in(input_->path) + ": " + cause);
}

void Reporter::warning(const Document& document, const std::string& cause) {
  if (!is_new(document, cause)) return;
  SearchStats& stats = summary_.stats;
  ++(document.refused ? stats.skipped_files : stats.warnings)[without_positions(cause)];
  output_.warning(document.location.text_in(input_->path) + ": " + cause);
}

bool Reporter::is_new(const Document& document, const std::string& cause) {
  const std::string place = document.location.text();
  if (place != last_place_ && !place.empty()) causes_.clear();
  last_place_ = place;
  return causes_.insert(cause).second;
}

std::string Reporter::describe(const LimitReached& limit, const Document& document) const {
  const std::string cause =
      limit.cause == LimitReached::Cause::work
          ? scan::limit_message()
          : fmt::format("a match is longer than the limit of {}, or may be, and is not shown",
                        size_text(job_.options.span_limit));
  const std::string place = limit.offset == scan::kNowhere
                                ? ""
                                : fmt::format(", at byte {}", limit.offset + document.skipped);
  return fmt::format("rule {}{}: {}", job_.rules.name(limit.rule), place, cause);
}

}  // namespace statelane::search
