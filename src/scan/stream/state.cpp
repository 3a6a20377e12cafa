#include "scan/stream/state.h"

#include "scan/stream/notes.h"
#include "scan/stream/shared_states.h"
#include "support/checksum.h"
#include "support/envelope.h"
#include "support/varint.h"

namespace statelane::scan {
namespace {

// A stored stream is often a few dozen bytes, so its magic number and version are short.
constexpr std::size_t kPrefix = 4;
constexpr Envelope kStreamEnvelope{
    "stream state", "not the state of a Statelane stream", "SLS", 1, kPrefix + sizeof(u64), 1};

// Runs of zeros, which latches mostly are, take two bytes or so.
void put_sparse(std::vector<u8>& out, Bytes bytes) {
  for (std::size_t at = 0; at < bytes.size();) {
    const std::size_t from = at;
    while (at < bytes.size() && bytes[at] == 0) ++at;
    out.push_back(at == from ? bytes[at++] : 0);
    if (out.back() == 0) put_varint(out, at - from);
  }
}

std::vector<u8> take_sparse(Bytes& in, std::size_t size) {
  std::vector<u8> bytes;
  while (bytes.size() < size && !in.empty()) {
    const u8 byte = in.front();
    in = in.subspan(1);
    bytes.insert(bytes.end(), byte == 0 ? std::min<u64>(take_varint(in), size + 1) : 1, byte);
  }
  if (bytes.size() != size) throw FormatError("the stream's state is damaged");
  return bytes;
}

// Returns what lies between the prefix and the checksum.
Bytes checked_body(Image image, Bytes compressed) {
  kStreamEnvelope.open(compressed);
  const Bytes summed = compressed.first(compressed.size() - sizeof(u64));
  if (load<u64>(summed.data() + summed.size()) != checksum(summed, image.hash())) {
    throw FormatError("the stream's state is damaged, or of another database");
  }
  return summed.subspan(kPrefix);
}

}  // namespace

std::size_t StreamState::size_for(Image image) noexcept {
  return sizeof(StreamState) + context_for(image) + latch_bytes(image) + image.header().logic_size;
}

StreamState* StreamState::create(Image image, void* memory) noexcept {
  auto* const state = new (memory) StreamState;
  state->reset(image);
  return state;
}

void StreamState::reset(Image image) noexcept {
  offset_ = stopped_ = unread_ = 0;
  set_plan(0, false);
  notes_.reset();
  std::fill_n(tail(), size_for(image) - sizeof(StreamState), 0);
}

void StreamState::assign(Image image, const StreamState& other) {
  if (this == &other) return;
  set_notes(other.notes());
  offset_ = other.offset_;
  stopped_ = other.stopped_;
  unread_ = other.unread_;
  set_plan(other.plan(), other.has_all_hits());
  std::copy_n(other.tail(), size_for(image) - sizeof(StreamState), tail());
}

void StreamState::start_at(Image image, u64 offset, Bytes before) noexcept {
  reset(image);
  move_to_end_of(image, offset - before.size(), before);
  unread_ = offset > 0 ? 1 : 0;
}

void StreamState::move_to_end_of(Image image, u64 base, Bytes text) noexcept {
  const Bytes kept = text.last(std::min(text.size(), context_for(image)));
  std::copy(kept.begin(), kept.end(), tail());
  offset_ = base + text.size();
  unread_ = 0;
}

void StreamState::set_notes(Bytes notes) {
  if (notes.empty()) return notes_.reset();
  if (notes.size() > kNone / 2) throw std::bad_alloc();
  const auto size = static_cast<u32>(notes.size());
  if (!notes_ || load<u32>(notes_.get()) < size) {
    const u32 room = (size + 15) / 8 * 8;
    notes_ = std::make_unique<u8[]>(2 * sizeof(u32) + room);
    std::memcpy(notes_.get(), &room, sizeof room);
  }
  std::memcpy(notes_.get() + sizeof(u32), &size, sizeof size);
  std::memcpy(notes_.get() + 2 * sizeof(u32), notes.data(), size);
}

u64 StreamState::earliest_start(Image image) const {
  Notes all;
  decode_notes(image, offset_, notes(), all);
  u64 earliest = less_or_zero(offset_, image.header().history);
  for (const Carried& one : all.carried) {
    if (image.rules()[one.rule].is(Rule::kStarts)) earliest = std::min(earliest, one.start);
  }
  return earliest;
}

std::vector<u8> StreamState::compress(Image image) const {
  std::vector<u8> out(kStreamEnvelope.magic.begin(), kStreamEnvelope.magic.end());
  out.push_back(kStreamEnvelope.newest_version);
  put_varint(out, u64{offset_} << 2 | u64{unread_} << 1 | stopped_);
  const Bytes old = history(image);
  out.insert(out.end(), old.begin(), old.end());
  put_sparse(out, {tail() + context_for(image), latch_bytes(image) + image.header().logic_size});
  Notes all;
  decode_notes(image, offset_, notes(), all);
  SharedStates().spell_out(image, all.shared, all.carried);
  tidy(all.carried);
  encode_stored_notes(image, offset_, all, out);
  const u64 sum = checksum(out, image.hash());
  for (unsigned i = 0; i < sizeof sum; ++i) out.push_back(static_cast<u8>(sum >> (8 * i)));
  return out;
}

void StreamState::expand(Image image, Bytes compressed) {
  Bytes body = checked_body(image, compressed);
  const u64 head = take_varint(body);
  const u64 offset = head >> 2;
  const std::size_t kept = std::min<u64>(offset, context_for(image));
  if (body.size() < kept) throw FormatError("the stream's state is damaged");
  const Bytes old = body.first(kept);
  body = body.subspan(kept);
  const std::vector<u8> bits = take_sparse(body, latch_bytes(image) + image.header().logic_size);
  Notes all;
  decode_stored_notes(image, offset, body, all);
  tidy(all.carried);
  std::vector<u8> packed;
  encode_notes(image, offset, all, packed);

  set_notes(packed);
  set_plan(0, false);
  move_to_end_of(image, offset - kept, old);
  std::copy(bits.begin(), bits.end(), tail() + context_for(image));
  unread_ = (head >> 1) & 1;
  stopped_ = head & 1;
}

}  // namespace statelane::scan
