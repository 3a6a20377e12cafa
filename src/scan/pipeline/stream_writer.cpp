#include "scan/pipeline/stream_writer.h"

namespace statelane::scan {
namespace {

int ignore(unsigned /*id*/, unsigned long long /*start*/, unsigned long long /*end*/,
           unsigned /*flags*/, void* /*context*/) {
  return 0;
}

}  // namespace

// `text` begins with the stream's history.
Pass StreamWriter::pass_over(StreamState& stream, Bytes text, const Options& options) const {
  const std::size_t seen = stream.history(image_).size();
  const u32 history = image_.header().history;
  return {.image = image_,
          .subject = {text, !options.last},
          .readable = text.size(),
          .base = stream.offset() - seen,
          .floor = less_or_zero(seen, history),
          .anchor = options.last ? 0 : less_or_zero(text.size(), history),
          .seen = seen,
          .resumed = stream.offset() > 0 && !stream.is_unread(),
          .hold = options.hold,
          .held = options.held,
          .latched = stream.latched(image_)};
}

Pass StreamWriter::pass_over_copy(StreamState& stream, Bytes piece, const Options& options) {
  // Kernels that work in place fetch this far ahead, and input mostly comes in order.
  for (std::size_t at = 0; at < piece.size(); at += 64)
    __builtin_prefetch(piece.data() + at + kPrefetchDistance);
  PaddedText& padded = pipeline_.padded();
  Pass pass = pass_over(stream, padded.join(stream.history(image_), piece), options);
  pass.readable = padded.readable();
  pass.lead = PaddedText::kLead;
  return pass;
}

Next StreamWriter::run(StreamState& stream, Pass& pass, const Options& options, detail::Sink sink) {
  notes_.clear();
  if (!stream.notes().empty()) decode_notes(image_, stream.offset(), stream.notes(), notes_);
  Pipeline::Resumption resumption{notes_, stream.plan(), stream.has_all_hits(),
                                  options.ahead != nullptr};
  if (pipeline_.write(pass, resumption, sink) == Next::stop) return Next::stop;
  if (options.last) return Next::proceed;

  const u64 offset = pass.base + pass.size();
  if (options.ahead != nullptr && options.ahead->offset() == offset) {
    decode_notes(image_, offset, options.ahead->notes(), notes_);
    std::sort(notes_.recent.begin(), notes_.recent.end());
    tidy(notes_.carried);
  }
  if (!notes_.recent.empty())
    std::erase_if(notes_.recent, [&](const Recent& match) {
      return match.end + image_.extra(image_.rules()[match.rule]).delay <= offset;
    });
  if (!notes_.empty() || !stream.notes().empty()) {
    encode_notes(image_, offset, notes_, packed_);
    stream.set_notes(packed_);
  }
  stream.move_to_end_of(image_, pass.base, pass.subject.bytes);
  stream.set_plan(resumption.plan, resumption.has_all_hits);
  return Next::proceed;
}

Next StreamWriter::write(StreamState& stream, Bytes piece, const Options& options,
                         detail::Sink sink) {
  const u32 delay = image_.header().delay;
  // If no rule looks past its match, the end of the input completes none.
  if (options.last && piece.empty() && delay == 0 && stream.offset() > 0 && !stream.is_unread())
    return Next::proceed;
  const auto copied = [&](Bytes bytes, const Options& how, detail::Sink to) {
    Pass pass = pass_over_copy(stream, bytes, how);
    return run(stream, pass, how, to);
  };
  // Learn which of the history's matches an earlier write would have reported.
  if (stream.is_unread()) copied({}, {}, {ignore, nullptr});

  // A long piece is scanned in place, once its first bytes have become the history.
  const std::size_t kept = StreamState::context_for(image_);
  const std::size_t seam = kept + delay + 1;
  if (piece.size() <= PaddedText::kWorthCopying + 2 * seam) return copied(piece, options, sink);
  if (copied(piece.first(seam), {options.held, delay, false, options.ahead}, sink) == Next::stop) {
    return Next::stop;
  }
  Options rest = options;
  rest.held = delay;
  Pass pass = pass_over(stream, piece.subspan(seam - kept), rest);
  return run(stream, pass, rest, sink);
}

u64 StreamWriter::earliest_start(StreamState& stream) {
  const u64 carried = stream.earliest_start(image_);
  Pass pass = pass_over_copy(stream, {}, {});
  if (carried < pass.base + pass.floor) return carried;
  return pass.base + pipeline_.first_open_start(pass);
}

}  // namespace statelane::scan
