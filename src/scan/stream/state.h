// What a stream remembers between writes: its last bytes, and as NFA states the partial matches
// that began before them. Neither depends on a scanner's plan. It also keeps the hits that its last
// write left open, which spare a scanner with the same plan filtering those bytes again.
#pragma once

#include <memory>
#include <vector>

#include "scan/database/image.h"

namespace statelane::scan {

// It lives at the start of size_for(image) bytes, aligned to 8, that the caller owns. Partial
// matches longer than the history, which are rare, go to the heap.
class StreamState {
 public:
  [[nodiscard]] static std::size_t size_for(Image image) noexcept;
  static StreamState* create(Image image, void* memory) noexcept;

  void reset(Image image) noexcept;
  void assign(Image image, const StreamState& other);
  // Makes it a stream at `offset` that knows only the matches that start in its history or later.
  // `before` is the input up to `offset`; its last context_for(image) bytes are enough.
  void start_at(Image image, u64 offset, Bytes before) noexcept;
  [[nodiscard]] static std::size_t context_for(Image image) noexcept {
    return std::size_t{image.header().history} + image.header().context;
  }

  [[nodiscard]] std::vector<u8> compress(Image image) const;
  // Throws FormatError, and then changes nothing.
  void expand(Image image, Bytes compressed);

  [[nodiscard]] u64 offset() const noexcept { return offset_; }
  [[nodiscard]] bool stopped() const noexcept { return stopped_ != 0; }
  // No match that is still to come starts before this offset. It covers the patterns with
  // Flags::starts. Engine::earliest_start() is slower, and tighter.
  [[nodiscard]] u64 earliest_start(Image image) const;
  [[nodiscard]] std::size_t memory(Image image) const noexcept {
    return size_for(image) + (notes_ ? 2 * sizeof(u32) + load<u32>(notes_.get()) : 0);
  }

  // The rest is for the engine.
  void set_stopped(bool stopped) noexcept { stopped_ = stopped ? 1 : 0; }
  // Whether it was started midway, and has not been written since.
  [[nodiscard]] bool is_unread() const noexcept { return unread_ != 0; }
  [[nodiscard]] Bytes history(Image image) const noexcept {
    return {tail(), std::min<u64>(offset_, context_for(image))};
  }
  // `text` is the history and the bytes that follow it.
  void move_to_end_of(Image image, u64 base, Bytes text) noexcept;
  // Null if no rule is first-only.
  [[nodiscard]] u8* latched(Image image) noexcept {
    return image.header().has_first_only != 0 ? tail() + context_for(image) : nullptr;
  }
  [[nodiscard]] std::span<u8> logic(Image image) noexcept {
    return {tail() + context_for(image) + latch_bytes(image), image.header().logic_size};
  }
  // In the form of encode_notes().
  [[nodiscard]] Bytes notes() const noexcept {
    if (!notes_) return {};
    return {notes_.get() + 2 * sizeof(u32), load<u32>(notes_.get() + sizeof(u32))};
  }
  void set_notes(Bytes notes);
  // The id of the plan of the last write, or 0, and whether the notes have all of its open hits.
  [[nodiscard]] u64 plan() const noexcept { return plan_; }
  [[nodiscard]] bool has_all_hits() const noexcept { return has_all_hits_ != 0; }
  void set_plan(u64 plan, bool has_all_hits) noexcept {
    plan_ = plan;
    has_all_hits_ = has_all_hits ? 1 : 0;
  }

 private:
  StreamState() = default;

  [[nodiscard]] static std::size_t latch_bytes(Image image) noexcept {
    return image.header().has_first_only != 0 ? (image.size() + 7) / 8 : 0;
  }
  // The history, the latches, and the combinations' state.
  [[nodiscard]] u8* tail() noexcept { return reinterpret_cast<u8*>(this + 1); }
  [[nodiscard]] const u8* tail() const noexcept { return reinterpret_cast<const u8*>(this + 1); }

  u64 offset_ : 62 = 0;
  u64 stopped_ : 1 = 0;
  u64 unread_ : 1 = 0;
  u64 plan_ : 63 = 0;
  u64 has_all_hits_ : 1 = 0;
  std::unique_ptr<u8[]> notes_;  // the room and the size of the notes, then they
};

}  // namespace statelane::scan
