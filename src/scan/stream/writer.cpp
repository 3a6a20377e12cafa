#include "scan/stream/writer.h"

#include "scan/stream/notes.h"

namespace statelane::scan {
namespace {

int ignore(unsigned /*id*/, unsigned long long /*start*/, unsigned long long /*end*/,
           unsigned /*flags*/, void* /*context*/) {
  return 0;
}

}  // namespace

// `text` begins with the stream's history.
Pass StreamWriter::pass_over(StreamState& stream, Bytes text, std::size_t readable,
                             Options options) const {
  const std::size_t seen = stream.history(image_).size();
  const u32 history = image_.header().history;
  return {.image = image_,
          .subject = {text, !options.last},
          .readable = readable,
          .base = stream.offset() - seen,
          .floor = less_or_zero(seen, history),
          .anchor = options.last ? 0 : less_or_zero(text.size(), history),
          .seen = seen,
          .resumed = stream.offset() > 0 && !stream.is_unread(),
          .hold = options.hold,
          .held = options.held,
          .latched = stream.latched(image_)};
}

void StreamWriter::save(StreamState& stream, const Pass& pass, const StreamState* ahead) {
  std::vector<Carried>& carried =
      pass.carries() ? pipeline_.carry(pass, ahead == nullptr) : carried_;
  std::vector<Recent>& recent = pipeline_.recent();
  const u64 offset = pass.base + pass.size();
  if (ahead != nullptr && ahead->offset() == offset) {
    decode_notes(image_, offset, ahead->notes(), carried, recent);
    std::sort(recent.begin(), recent.end());
  }
  std::erase_if(recent, [&](const Recent& match) {
    return match.end + image_.extra(image_.rules()[match.rule]).delay <= offset;
  });
  tidy(carried);
  encode_notes(image_, offset, carried, recent, packed_);
  stream.set_notes(packed_);
  stream.move_to_end_of(image_, pass.base, pass.subject.bytes);
}

Next StreamWriter::run(StreamState& stream, Pass pass, Options options, detail::Sink sink) {
  carried_.clear();
  pipeline_.recent().clear();
  decode_notes(image_, stream.offset(), stream.notes(), carried_, pipeline_.recent());
  pipeline_.begin(pass, true, carried_, sink);
  if (pipeline_.run(pass, options.ahead != nullptr) == Next::stop) return Next::stop;
  if (!options.last) save(stream, pass, options.ahead);
  return Next::proceed;
}

Next StreamWriter::write(StreamState& stream, Bytes piece, Options options, detail::Sink sink) {
  const auto copied = [&](Bytes bytes, Options how, detail::Sink to) {
    const Bytes text = padded_.join(stream.history(image_), bytes);
    return run(stream, pass_over(stream, text, padded_.readable(), how), how, to);
  };
  // Learn which of the history's matches an earlier write would have reported.
  if (stream.is_unread()) copied({}, {}, {ignore, nullptr});

  // A long piece is scanned in place, once its first bytes have become the history.
  const std::size_t kept = StreamState::context_for(image_);
  const std::size_t seam = kept + image_.header().delay + 1;
  if (piece.size() <= PaddedText::kWorthCopying + 2 * seam) return copied(piece, options, sink);
  const u32 delay = image_.header().delay;
  if (copied(piece.first(seam), {options.held, delay, false, options.ahead}, sink) == Next::stop) {
    return Next::stop;
  }
  options.held = delay;
  const Bytes rest = piece.subspan(seam - kept);
  return run(stream, pass_over(stream, rest, rest.size(), options), options, sink);
}

u64 StreamWriter::earliest_start(StreamState& stream) {
  const u64 carried = stream.earliest_start(image_);
  const Bytes text = padded_.join(stream.history(image_), {});
  Pass pass = pass_over(stream, text, padded_.readable(), {});
  if (carried < pass.base + pass.floor) return carried;
  pipeline_.begin(pass, true, {}, {ignore, nullptr});
  return pass.base + pipeline_.first_open_start(pass);
}

}  // namespace statelane::scan
