#include "inputs/capture/frames.h"

#include <fmt/core.h>

#include <algorithm>

#include "inputs/capture/capture.h"
#include "inputs/capture/wire.h"
#include "statelane/error.h"

namespace statelane::inputs::capture {
namespace {

constexpr u32 kMicroMagic = 0xA1B2C3D4, kNanoMagic = 0xA1B23C4D, kLongRecordMagic = 0xA1B2CD34;
constexpr u32 kByteOrderMagic = 0x1A2B3C4D;
constexpr u32 kSectionBlock = 0x0A0D0D0A, kInterfaceBlock = 1, kOldPacketBlock = 2,
              kSimplePacketBlock = 3, kStatisticsBlock = 5, kPacketBlock = 6;
constexpr u16 kResolutionOption = 9, kOffsetOption = 14;
constexpr u64 kBillion = 1'000'000'000;
constexpr std::size_t kBufferSize = 128 << 10;
constexpr std::size_t kInterfaceLimit = 1 << 16;

bool is_pcap_magic(u32 magic) noexcept {
  return magic == kMicroMagic || magic == kNanoMagic || magic == kLongRecordMagic;
}

// Journal entries and custom blocks hold no packet, but Wireshark gives them a number.
bool is_numbered(u32 type) noexcept { return type == 9 || type == 0xBAD || type == 0x40000BAD; }

// It gives 0 if the number does not fit in 64 bits.
u64 ticks_per_second(u8 resolution) noexcept {
  const unsigned exponent = resolution & 0x7FU;
  if ((resolution & 0x80U) != 0) return exponent < 64 ? u64{1} << exponent : 0;
  if (exponent > 19) return 0;
  u64 ticks = 1;
  for (unsigned step = 0; step < exponent; ++step) ticks *= 10;
  return ticks;
}

Time time_of(u64 seconds, u64 ticks, u64 per_second) noexcept {
  // Microseconds are the usual unit, and dividing by a constant avoids a slow 128-bit division.
  if (per_second == 1'000'000) {
    return {seconds + ticks / 1'000'000, static_cast<u32>(ticks % 1'000'000 * 1000)};
  }
  const auto fraction = static_cast<__uint128_t>(ticks % per_second) * kBillion / per_second;
  return {seconds + ticks / per_second, static_cast<u32>(fraction)};
}

}  // namespace

bool is_capture(Bytes head) noexcept {
  if (head.size() < 4) return false;
  if (is_pcap_magic(load<u32>(head.data())) || is_pcap_magic(be32(head, 0))) return true;
  return head.size() >= 12 && be32(head, 0) == kSectionBlock &&
         (be32(head, 8) == kByteOrderMagic || load<u32>(&head[8]) == kByteOrderMagic);
}

FrameReader::FrameReader(Reader& reader, std::function<void()> on_pause)
    : reader_(reader), on_pause_(std::move(on_pause)), buffer_(kBufferSize) {}

bool FrameReader::wait(std::chrono::milliseconds timeout) {
  const std::size_t header = record_header_ != 0 ? record_header_ : 12;
  while (true) {
    std::size_t size = header;
    if (held().size() >= header) {
      size = record_header_ != 0 ? header + get32(held(), 8) : get32(held(), 4);
    }
    if (held().size() >= size || size > kRecordLimit) return true;
    try {
      if (!reader_.wait(timeout)) return false;
    } catch (const Error& error) {
      trouble_ = error.what();
      return true;
    }
    if (buffer_.size() < size) buffer_.resize(size);
    if (!fill(held().size() + 1)) return true;
  }
}

bool FrameReader::next(Frame& frame) {
  if (!trouble_.empty()) return false;
  if (!started_ && !read_file_header()) return false;
  frame.metadata.clear();
  frame.has_packet = true;
  if (!(record_header_ != 0 ? next_record(frame) : next_block(frame))) return false;
  frame.stamp = frame.has_packet ? Stamp{++count_, time_} : Stamp{};
  return true;
}

bool FrameReader::read_file_header() {
  started_ = true;
  if (!have(12) && !trouble_.empty()) return false;
  if (!is_capture(held())) {
    trouble_ = "it is not a pcap or pcapng capture";
    return false;
  }
  if (be32(held(), 0) == kSectionBlock) return true;
  if (!have(24)) return false;
  const Bytes header = held();
  big_ = is_pcap_magic(be32(header, 0));
  if (get16(header, 4) != 2) return fail("damaged", "its pcap version is not 2");
  const u32 magic = get32(header, 0);
  record_header_ = magic == kLongRecordMagic ? 24 : 16;
  interfaces_.push_back({.link_type = static_cast<u16>(get32(header, 20)),
                         .ticks_per_second = magic == kNanoMagic ? kBillion : 1'000'000});
  begin_ += 24;
  return true;
}

bool FrameReader::next_record(Frame& frame) {
  if (!have(record_header_)) return false;
  const u32 size = get32(held(), 8);
  if (size > kRecordLimit) return fail("damaged", fmt::format("a packet claims {} bytes", size));
  if (!have(record_header_ + size)) return false;
  const Bytes record = held();
  time_ = time_of(get32(record, 0), get32(record, 4), interfaces_[0].ticks_per_second);
  frame.link_type = interfaces_[0].link_type;
  frame.bytes = record.subspan(record_header_, size);
  begin_ += record_header_ + size;
  return true;
}

bool FrameReader::next_block(Frame& frame) {
  while (have(12)) {
    const u32 type = get32(held(), 0);
    if (type == kSectionBlock) {
      if (!is_capture(held())) return fail("damaged", "a section has no byte-order mark");
      big_ = be32(held(), 8) == kByteOrderMagic;
      interfaces_.clear();
    }
    const u32 size = get32(held(), 4);
    if (size < 12 || size % 4 != 0 || size > kRecordLimit) {
      return fail("damaged", fmt::format("a block claims {} bytes", size));
    }
    if (!have(size)) return false;
    if (get32(held(), size - 4) != size) return fail("damaged", "a block's two lengths differ");
    const Bytes body = held().subspan(8, size - 12);
    begin_ += size;
    if (type == kPacketBlock || type == kSimplePacketBlock || type == kOldPacketBlock) {
      return read_packet_block(type, body, frame);
    }
    if (type == kSectionBlock && (body.size() < 16 || get16(body, 4) != 1)) {
      return fail("damaged", "its pcapng version is not 1");
    }
    if (type == kInterfaceBlock && !add_interface(body)) return false;
    if (is_numbered(type)) ++count_;
    add_metadata(type, body, frame.metadata);
    if (!frame.metadata.empty()) {
      frame.has_packet = false;
      frame.bytes = {};
      return true;
    }
  }
  return false;
}

void FrameReader::add_metadata(u32 type, Bytes body, std::string& metadata) const {
  if (type == kSectionBlock) return add_options(after(body, 16), metadata);
  if (type == kInterfaceBlock) return add_options(after(body, 8), metadata);
  if (type == kStatisticsBlock) return add_options(after(body, 12), metadata);
  metadata += text_of(body);
}

// Options that hold a number, such as a time or some flags, are left out.
void FrameReader::add_options(Bytes options, std::string& metadata) const {
  while (options.size() >= 4) {
    const Bytes value = at_most(options.subspan(4), get16(options, 2));
    const auto is_control = [](u8 byte) { return byte < '\t'; };
    if (value.size() > 8 || (!value.empty() && std::ranges::none_of(value, is_control))) {
      metadata.append(text_of(value)) += '\n';
    }
    options = after(options, 4 + (value.size() + 3) / 4 * 4);
  }
}

bool FrameReader::add_interface(Bytes body) {
  if (body.size() < 8) return fail("damaged", "an interface's block is too short");
  if (interfaces_.size() == kInterfaceLimit) {
    return fail("damaged", fmt::format("it has more than {} interfaces", kInterfaceLimit));
  }
  Interface added{get16(body, 0), get32(body, 4)};
  for (Bytes options = body.subspan(8); options.size() >= 4;) {
    const u16 code = get16(options, 0);
    const Bytes value = at_most(options.subspan(4), get16(options, 2));
    if (code == kResolutionOption && !value.empty()) {
      added.ticks_per_second = ticks_per_second(value[0]);
    } else if (code == kOffsetOption && value.size() == 8) {
      const u64 offset = load<u64>(value.data());
      added.offset_seconds = big_ ? __builtin_bswap64(offset) : offset;
    }
    options = after(options, 4 + (value.size() + 3) / 4 * 4);
  }
  if (added.ticks_per_second == 0) return fail("damaged", "an interface's clock is too fine");
  interfaces_.push_back(added);
  return true;
}

bool FrameReader::read_packet_block(u32 type, Bytes body, Frame& frame) {
  const bool simple = type == kSimplePacketBlock;
  if (body.size() < (simple ? 4U : 20U)) return fail("damaged", "a packet's block is too short");
  u32 index = 0;
  if (!simple) index = type == kPacketBlock ? get32(body, 0) : get16(body, 0);
  if (index >= interfaces_.size()) return fail("damaged", "a packet names an unknown interface");
  const Interface& source = interfaces_[index];
  frame.link_type = source.link_type;
  if (simple) {  // Such a block has no time, so that of the packet before is used.
    frame.bytes = at_most(body.subspan(4), get32(body, 0));
    if (source.snap_length != 0) frame.bytes = at_most(frame.bytes, source.snap_length);
    return true;
  }
  const u32 size = get32(body, 12);
  if (size > body.size() - 20) return fail("damaged", "a packet is longer than its block");
  const u64 ticks = u64{get32(body, 4)} << 32 | get32(body, 8);
  time_ = time_of(source.offset_seconds, ticks, source.ticks_per_second);
  frame.bytes = body.subspan(20, size);
  add_options(after(body, 20 + (size + 3) / 4 * 4), frame.metadata);
  return true;
}

bool FrameReader::fill(std::size_t size) {
  std::memmove(buffer_.data(), buffer_.data() + begin_, end_ - begin_);
  end_ -= begin_;
  begin_ = 0;
  if (buffer_.size() < size) buffer_.resize(size);
  for (bool paused = false; end_ < size;) {
    if (paused) on_pause_();
    try {
      paused = !paused && !reader_.wait({});
      if (paused) continue;
      const std::size_t count = reader_.read(std::span(buffer_).subspan(end_));
      if (count == 0) return end_ != 0 && fail("truncated");
      end_ += count;
    } catch (const Error& error) {
      trouble_ = error.what();
      return false;
    }
  }
  return true;
}

bool FrameReader::fail(std::string_view state, std::string_view cause) {
  const std::string where =
      count_ == 0 ? "before its first packet" : fmt::format("after packet {}", count_);
  trouble_ =
      fmt::format("the capture is {} {}{}{}", state, where, cause.empty() ? "" : ": ", cause);
  return false;
}

u16 FrameReader::get16(Bytes bytes, std::size_t at) const noexcept {
  return big_ ? be16(bytes, at) : load<u16>(bytes.data() + at);
}

u32 FrameReader::get32(Bytes bytes, std::size_t at) const noexcept {
  return big_ ? be32(bytes, at) : load<u32>(bytes.data() + at);
}

}  // namespace statelane::inputs::capture
