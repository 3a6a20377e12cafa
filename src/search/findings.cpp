#include "search/findings.h"

#include <algorithm>

namespace statelane {

const std::string& Finding::Place::part() const noexcept { return location_->part; }
std::uint64_t Finding::Place::message() const noexcept { return location_->message; }
std::uint64_t Finding::Place::packet() const noexcept { return location_->packet; }
std::string Finding::Place::time() const { return packet() == 0 ? "" : location_->time(); }
const std::string& Finding::Place::source() const noexcept { return location_->source; }
const std::string& Finding::Place::destination() const noexcept { return location_->destination; }
const std::string& Finding::Place::record() const noexcept { return location_->record; }
char Finding::Place::strand() const noexcept {
  return record().empty() ? '\0' : location_->strand();
}
std::string Finding::Place::text() const { return location_->text_in(*path_); }

namespace search {
namespace {

std::string_view text_in(const scan::Excerpt& text, u64 start, u64 end) noexcept {
  return {text_of(text.bytes).data() + (start - text.offset), end - start};
}

// The offsets as they are shown. Those of a reverse strand count from the sequence's other end.
scan::Span shown(const Document& document, scan::Span span) noexcept {
  const inputs::Location& location = document.location;
  // One that crosses the origin there would start below 0, and is shown one turn later.
  const bool wraps = location.strand() == '-' && span.end > location.reversed_length;
  const u64 shift = document.skipped + (wraps ? location.circle_length : 0);
  const u64 a = location.forward(span.start) + shift;
  const u64 b = location.forward(span.end) + shift;
  return {std::min(a, b), std::max(a, b)};
}

// A match belongs to the packet that it starts in; an end by itself, to that of the byte before it.
void locate(const Document& document, const Found& found, inputs::Location& location) {
  document.packets->locate(document.skipped + std::min(found.start, less_or_zero(found.end, 1)),
                           location);
}

}  // namespace

struct FindingWriter::Source {
  const Document& document;
  const scan::Excerpt& text;
  const Matches& matches;
  const Finding::Place& place;
  SearchOutput::Buffer& buffer;
};

void FindingWriter::write(const Document& document, const Window& window, const Matches& matches,
                          SearchOutput::Buffer& buffer) {
  LineTracker lines(window.text, window.from);
  std::span<const Found> rest = matches.found;
  if (!document.packets) {
    const Finding::Place place(document.input->path, document.location);
    return write_run(rest, {document, window.text, matches, place, buffer}, lines);
  }
  inputs::Location location = document.location;
  inputs::Location later;
  const Finding::Place place(document.input->path, location);
  while (!rest.empty()) {
    locate(document, rest.front(), location);
    const auto end = std::find_if(rest.begin() + 1, rest.end(), [&](const Found& found) {
      locate(document, found, later);
      return later.packet != location.packet;
    });
    write_run({rest.begin(), end}, {document, window.text, matches, place, buffer}, lines);
    rest = {end, rest.end()};
  }
}

// The matches of a run have one place.
void FindingWriter::write_run(std::span<const Found> run, const Source& source,
                              LineTracker& lines) {
  const Job& job = *source.document.job;
  const bool has_lines = !job.options.all_ends && source.document.location.record.empty();
  const bool has_details = !has_lines || job.options.groups || job.rules.any().combination ||
                           job.rules.any().approximate;
  // The groups of only one finding are held at a time.
  const std::size_t batch_size = std::min(run.size(), job.options.groups ? 1 : batch_.size());
  for (Finding& finding : std::span(batch_).first(batch_size)) finding.place = &source.place;

  source.buffer.begin(source.place);
  while (!run.empty()) {
    const std::span batch = std::span(batch_).first(std::min(run.size(), batch_size));
    if (has_lines) fill_plain(batch, run.data(), source, lines);
    for (std::size_t i = 0; has_details && i < batch.size(); ++i) {
      add_details(run[i], source, batch[i]);
    }
    source.buffer.add(batch);
    run = run.subspan(batch.size());
  }
}

// Word lists give a match for every few bytes. So this stores only the members that an ordinary
// match has, and works on local copies, which those stores cannot be taken to change.
void FindingWriter::fill_plain(std::span<Finding> batch, const Found* found, const Source& source,
                               LineTracker& lines) noexcept {
  const scan::Excerpt text = source.text;
  const u64 skipped = source.document.skipped;
  LineTracker::Line line = lines.line_of(found->start);
  for (Finding& finding : batch) {
    const auto [start, end, rule, groups] = *found++;
    if (start >= line.end) line = lines.line_of(start);
    finding.rule = rule;
    finding.start.emplace(start + skipped);
    finding.end.emplace(end + skipped);
    finding.line = line.number;
    finding.column = start - line.start + 1;
    finding.text = text_in(text, start, end);
  }
}

// The batch is used again, so each member that this sets for one finding it sets for all.
void FindingWriter::add_details(const Found& found, const Source& source, Finding& finding) {
  const Document& document = source.document;
  const Job& job = *document.job;
  const scan::Span span = shown(document, {found.start, found.end});
  finding.rule = found.rule;
  finding.end = span.end;
  if (job.options.all_ends) {
    finding.kind = Finding::Kind::end;
    finding.start.reset();
    return;
  }
  finding.start = span.start;
  if (job.rules.traits(found.rule).combination) finding.start.reset();
  finding.distance = found.distance();
  if (!document.location.record.empty()) {
    // A sequence is one line.
    finding.line = 1;
    finding.column = span.start + 1;
    finding.text = text_in(source.text, found.start, found.end);
  }

  groups_.clear();
  if (found.has_groups()) {
    for (const FoundGroup& group : source.matches.groups[found.groups]) {
      Finding::Group& added = groups_.emplace_back(Finding::Group{.name = group.name});
      if (group.span.start == scan::kNowhere) continue;
      const auto [start, end] = shown(document, group.span);
      added = {true, start, end, text_in(source.text, group.span.start, group.span.end),
               group.name};
    }
  }
  finding.groups = groups_;
}

}  // namespace search
}  // namespace statelane
