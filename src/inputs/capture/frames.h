// Reads the frames of a pcap or pcapng file. libpcap does not serve here: it gives up on a file
// with several link types, and cannot tell that a pipe has paused.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "inputs/capture/packet.h"
#include "inputs/reader.h"

namespace statelane::inputs::capture {

struct Frame {
  Stamp stamp;
  u16 link_type = 0;
  Bytes bytes;  // they last until the next frame is read
  // What a pcapng file stores besides packets: comments, the names of hosts and interfaces, journal
  // entries, and blocks of other programs. Each takes a line.
  std::string metadata;
  bool has_packet = true;  // false for a block that holds only metadata
};

class FrameReader {
 public:
  // The largest record or block. Capture programs stop at 256 KiB.
  static constexpr std::size_t kRecordLimit = 16 << 20;

  // `on_pause` is called before a read that would wait.
  FrameReader(Reader& reader, std::function<void()> on_pause);

  // False at the end of the file, or where it is damaged; do not call it again.
  [[nodiscard]] bool next(Frame& frame);
  // Whether next() has a whole record to go on with, or the end. It waits up to `timeout` for each
  // piece of one. Call it only after next() has given a frame.
  [[nodiscard]] bool wait(std::chrono::milliseconds timeout);
  [[nodiscard]] u64 count() const noexcept { return count_; }
  // Why the file was not read to its end, if it was not.
  [[nodiscard]] const std::string& trouble() const noexcept { return trouble_; }

 private:
  struct Interface {
    u16 link_type = 0;
    u32 snap_length = 0;
    u64 ticks_per_second = 1'000'000;
    u64 offset_seconds = 0;
  };

  bool read_file_header();
  bool next_record(Frame& frame);
  bool next_block(Frame& frame);
  bool add_interface(Bytes body);
  bool read_packet_block(u32 type, Bytes body, Frame& frame);
  void add_metadata(u32 type, Bytes body, std::string& metadata) const;
  void add_options(Bytes options, std::string& metadata) const;

  // Whether the buffer holds so many bytes now. If the file ends among them, that is a trouble.
  bool have(std::size_t size) { return end_ - begin_ >= size || fill(size); }
  bool fill(std::size_t size);
  [[nodiscard]] Bytes held() const noexcept { return {buffer_.data() + begin_, end_ - begin_}; }
  bool fail(std::string_view state, std::string_view cause = {});
  [[nodiscard]] u16 get16(Bytes bytes, std::size_t at) const noexcept;
  [[nodiscard]] u32 get32(Bytes bytes, std::size_t at) const noexcept;

  Reader& reader_;
  std::function<void()> on_pause_;
  std::vector<u8> buffer_;
  std::size_t begin_ = 0, end_ = 0;
  bool started_ = false;
  bool big_ = false;
  std::size_t record_header_ = 0;  // 0 for pcapng
  std::vector<Interface> interfaces_;
  u64 count_ = 0;
  Time time_;
  std::string trouble_;
};

}  // namespace statelane::inputs::capture
