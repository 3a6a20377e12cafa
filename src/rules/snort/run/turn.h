// What one side of a TCP connection has sent since the other side last spoke.
//
// That is the nearest thing to a message which all protocols have, so rules see it as one payload:
// `offset` and `depth` count from its start, and `isdataat` and `$` see its end. Only its latest
// bytes are kept.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "inputs/capture/packet.h"
#include "rules/snort/run/triggers.h"

namespace statelane::rules::snort {

class Turn {
 public:
  static constexpr std::size_t kWindow = 64 << 10;
  static constexpr std::size_t kOverlap = 4 << 10;  // of one window with the next
  static constexpr std::size_t kCarry = 256;        // of an unfinished line, into the next turn

  struct Segment {
    std::size_t end = 0;
    capture::Stamp stamp;  // of the packet with which all up to its end had arrived
  };

  void append(std::string_view bytes, capture::Stamp stamp);
  // Keeps only the overlap.
  void slide();
  // Begins the next turn. With `carry`, rules that do not care where a payload begins or ends go
  // on seeing the last line, so a match is found even if each keystroke is echoed.
  void close(bool carry);

  [[nodiscard]] bool is_open() const noexcept { return bytes_.size() > start_; }
  [[nodiscard]] bool is_full() const noexcept;
  // Inspecting the whole window for each segment would be quadratic. So after the first few, it
  // waits until the window has grown by half.
  [[nodiscard]] bool is_due() const noexcept;
  [[nodiscard]] std::size_t memory() const noexcept;

  [[nodiscard]] std::string_view bytes() const noexcept { return bytes_; }
  // Where the carried line begins. Bytes before it are kept only so that each scan overlaps the
  // last.
  [[nodiscard]] std::size_t carried() const noexcept { return carried_; }
  // Where the turn's own bytes begin.
  [[nodiscard]] std::size_t start() const noexcept { return start_; }
  // From that offset to the end.
  [[nodiscard]] View view(std::size_t from, bool more) const noexcept;
  [[nodiscard]] const std::vector<Segment>& segments() const noexcept { return segments_; }
  // The one that holds the byte before this offset.
  [[nodiscard]] const Segment& segment_ending(std::size_t end) const noexcept;
  // What a scan of the next bytes has to begin with.
  [[nodiscard]] std::string_view unscanned() const noexcept;

  // A rule that has matched goes on only after the segment that completed its match.
  [[nodiscard]] std::size_t resume(u32 rule) const noexcept;
  void set_resume(u32 rule, std::size_t offset);

  std::vector<Atom> atoms;    // that the window holds; some may be there twice
  std::size_t scanned = 0;    // bytes
  std::size_t inspected = 0;  // segments
  bool stale = false;         // the flow's bits or service have changed since then
  bool passed = false;        // a `pass` rule has matched

 private:
  using Resume = std::pair<u32, std::size_t>;

  void drop(std::size_t count);

  std::string bytes_;
  std::vector<Segment> segments_;
  std::vector<Resume> resumes_;  // by rule
  std::size_t carried_ = 0, start_ = 0;
  u64 skipped_ = 0;
};

}  // namespace statelane::rules::snort
