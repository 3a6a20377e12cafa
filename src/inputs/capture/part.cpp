#include "inputs/capture/part.h"

#include <algorithm>

namespace statelane::inputs::capture {
namespace {

struct Mark {
  u64 offset = 0, packet = 0, seconds = 0, nanoseconds = 0;
};

class SpoolReader final : public Reader {
 public:
  explicit SpoolReader(Spool spool) : spool_(std::move(spool)) {}

  [[nodiscard]] std::size_t read(std::span<u8> into) override {
    const std::size_t count = std::min<u64>(into.size(), spool_.size() - offset_);
    spool_.read(offset_, into.first(count));
    offset_ += count;
    return count;
  }
  [[nodiscard]] bool wait(std::chrono::milliseconds /*patience*/) override { return true; }

 private:
  Spool spool_;
  u64 offset_ = 0;
};

class MarkMap final : public PacketMap {
 public:
  MarkMap(const Mark& first, Spool marks) : first_(first), marks_(std::move(marks)) {}

  void locate(u64 offset, Location& location) const override {
    Mark found = first_;
    for (u64 low = 0, high = marks_.size() / sizeof(Mark); low < high;) {
      const u64 middle = low + (high - low) / 2;
      const Mark mark = at(middle);
      if (mark.offset > offset) {
        high = middle;
      } else {
        found = mark;
        low = middle + 1;
      }
    }
    location.packet = found.packet;
    location.seconds = found.seconds;
    location.nanoseconds = static_cast<u32>(found.nanoseconds);
  }

 private:
  [[nodiscard]] Mark at(u64 index) const {
    std::array<u8, sizeof(Mark)> bytes{};
    marks_.read(index * sizeof(Mark), bytes);
    return std::bit_cast<Mark>(bytes);
  }

  Mark first_;
  Spool marks_;
};

Member member_of(Location location, Spool bytes, Spool marks, Growth growth) {
  Member member{.reader = std::make_unique<SpoolReader>(std::move(bytes)), .growth = growth};
  if (marks.size() != 0) {
    member.packets = std::make_shared<MarkMap>(
        Mark{0, location.packet, location.seconds, location.nanoseconds}, std::move(marks));
  }
  member.location = std::move(location);
  return member;
}

}  // namespace

Part::Part(std::string name, const Endpoint& source, const Endpoint& destination,
           const Stamp& first)
    : Part(std::move(name), first) {
  location_.source = to_string(source);
  location_.destination = to_string(destination);
}

Part::Part(std::string name, const Stamp& first)
    : location_{.part = std::move(name),
                .packet = first.packet,
                .seconds = first.time.seconds,
                .nanoseconds = first.time.nanoseconds},
      last_packet_(first.packet) {}

void Part::append(Bytes bytes, const Stamp& stamp) {
  if (stamp.packet != last_packet_) {
    const Mark mark{bytes_.size(), stamp.packet, stamp.time.seconds, stamp.time.nanoseconds};
    marks_.append(std::bit_cast<std::array<u8, sizeof(Mark)>>(mark));
    last_packet_ = stamp.packet;
  }
  bytes_.append(bytes);
}

void Part::spill(const std::shared_ptr<SpillFile>& file) {
  bytes_.spill(file);
  marks_.spill(file);
}

Member Part::finish() && {
  return member_of(std::move(location_), std::move(bytes_), std::move(marks_), {stream_});
}

// Each preview is scanned from its start. Those of a long stream therefore come at growing
// distances, which keeps the total work linear.
std::optional<Member> Part::preview(u64 number) {
  constexpr u64 kAlwaysUpTo = u64{128} << 10;
  constexpr u64 kLargest = u64{16} << 20;
  const u64 size = bytes_.size();
  const u64 least_growth = size <= kAlwaysUpTo ? 1 : size / 16;
  if (size - previewed_ < least_growth || size > kLargest) return std::nullopt;
  previewed_ = size;
  if (stream_ == 0) stream_ = number;
  return member_of(location_, bytes_.copy(), marks_.copy(), {stream_, true});
}

}  // namespace statelane::inputs::capture
