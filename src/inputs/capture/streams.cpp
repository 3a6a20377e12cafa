#include "inputs/capture/streams.h"

#include <ctime>
#include <deque>
#include <list>
#include <utility>

#include "inputs/capture/decoder.h"
#include "inputs/capture/part.h"

namespace statelane::inputs::capture {
namespace {

std::string payload_name(const Packet& packet) {
  if (!packet.has_transport) return "IP payload";
  return packet.protocol == kUdp ? "UDP payload" : "ICMP payload";
}

class CaptureContainer final : public Container, private Listener {
 public:
  CaptureContainer(std::unique_ptr<Reader> reader, std::size_t memory)
      : reader_(std::move(reader)), memory_limit_(memory), decoder_(*reader_, *this, {}) {}

  [[nodiscard]] std::optional<Member> next() override {
    while (ready_.empty() && !summary_) {
      if (std::optional<Member> preview = next_preview()) return preview;
      if (!decoder_.step()) summary_ = decoder_.finish();
    }
    if (!ready_.empty()) {
      memory_ -= ready_.front().memory();
      Member member = std::move(ready_.front()).finish();
      ready_.pop_front();
      return member;
    }
    if (summary_->troubles.empty() && summary_->notes.empty()) return std::nullopt;
    return Member{.troubles = std::exchange(summary_->troubles, {}),
                  .notes = std::exchange(summary_->notes, {})};
  }

 private:
  using Parts = std::list<Part>;
  using OpenPart = std::optional<Parts::iterator>;

  struct Side {
    OpenPart stream, body;
    u64 gaps = 0;
  };

  // Traffic that is being captured just now is previewed whenever all of it has been read. A file
  // that is only copied through a pipe should keep its order of findings, so there it takes a
  // pause.
  [[nodiscard]] std::optional<Member> next_preview() {
    constexpr std::chrono::milliseconds kPause{200};
    constexpr u64 kRecentSeconds = 60;
    if (grown_.empty()) return std::nullopt;
    if (!paused_ && decoder_.wait({})) return std::nullopt;
    const bool is_live = latest_seconds_ + kRecentSeconds >= static_cast<u64>(std::time(nullptr));
    paused_ = paused_ || is_live || !decoder_.wait(kPause);
    while (paused_) {
      const std::size_t index = grown_.front();
      grown_.pop_front();
      is_listed_[index] = false;
      paused_ = !grown_.empty();
      const OpenPart& part = flows_[index / 2][index % 2].stream;
      if (std::optional<Member> preview = part ? (*part)->preview(++previews_) : std::nullopt) {
        return preview;
      }
    }
    return std::nullopt;
  }

  void note_growth(const Flow& flow, const StreamData& data) {
    const std::size_t index = 2 * std::size_t{flow.slot} + static_cast<std::size_t>(data.direction);
    if (index >= is_listed_.size()) is_listed_.resize(2 * flows_.size());
    if (!is_listed_[index]) grown_.push_back(index);
    is_listed_[index] = true;
    latest_seconds_ = data.stamp.time.seconds;
  }

  [[nodiscard]] Needs needs() const override { return {.http_messages = false}; }

  void on_other_bytes(std::string_view name, const Stamp& stamp, Bytes bytes) override {
    append(ready_.emplace_back(std::string(name), stamp), bytes, stamp);
  }

  void on_flow_start(const Flow& flow) override {
    if (flow.slot >= flows_.size()) flows_.resize(flow.slot + 1);
    flows_[flow.slot] = {};
  }

  void on_packet(const Flow* flow, const Packet& packet) override {
    if (flow == nullptr || (packet.protocol == kTcp && packet.has_transport)) return;
    add_whole(payload_name(packet), *flow, packet.direction, packet.stamp, packet.payload);
  }

  void on_stream(const Flow& flow, const StreamData& data) override {
    Side& side = side_of(flow, data.direction);
    if (data.gap != 0) {
      close(side.stream);
      ++side.gaps;
    }
    if (!side.stream) {
      side.stream =
          open(side.gaps == 0 ? "TCP stream" : "TCP stream after gap " + std::to_string(side.gaps),
               flow, data.direction, data.stamp);
    }
    append(**side.stream, data.bytes, data.stamp);
    note_growth(flow, data);
  }

  void on_stream_end(const Flow& flow, Direction direction) override {
    close(side_of(flow, direction).stream);
  }

  void on_late_bytes(const Flow& flow, const StreamData& data) override {
    add_whole("late TCP segment", flow, data.direction, data.stamp, data.bytes);
  }

  void on_http_body(const Flow& flow, const HttpBodyData& data) override {
    OpenPart& body = side_of(flow, data.direction).body;
    if (data.bytes.empty()) return close(body);
    if (!data.encoded) return;
    if (!body) {
      body = open("HTTP body " + std::to_string(data.transaction + 1), flow, data.direction,
                  data.stamp);
    }
    append(**body, data.bytes, data.stamp);
  }

  void on_message(const Flow& flow, const Message& message) override {
    for (std::size_t i = 0; i < message.values.size(); ++i) {
      const std::string_view part = message.protocol->buffers[i].part;
      if (part.empty()) continue;
      add_whole(std::string(part), flow, message.direction, message.stamp, message.values[i]);
    }
  }

  void on_flow_end(const Flow& flow) override {
    for (Side& side : flows_[flow.slot]) close(side.stream);
  }

  [[nodiscard]] Side& side_of(const Flow& flow, Direction direction) {
    return flows_[flow.slot][static_cast<std::size_t>(direction)];
  }

  [[nodiscard]] Parts::iterator open(std::string name, const Flow& flow, Direction direction,
                                     const Stamp& stamp) {
    return open_.emplace(open_.end(), std::move(name), flow.source(direction),
                         flow.destination(direction), stamp);
  }

  void append(Part& part, Bytes bytes, const Stamp& stamp) {
    memory_ -= part.memory();
    part.append(bytes, stamp);
    memory_ += part.memory();
    if (memory_ <= memory_limit_) return;
    if (!file_) file_ = std::make_shared<SpillFile>();
    for (Part& each : open_) each.spill(file_);
    for (Part& each : ready_) each.spill(file_);
    memory_ = 0;
  }

  void close(OpenPart& part) {
    if (part) ready_.splice(ready_.end(), open_, *part);
    part.reset();
  }

  void add_whole(std::string name, const Flow& flow, Direction direction, const Stamp& stamp,
                 Bytes bytes) {
    if (bytes.empty()) return;
    const auto part = open(std::move(name), flow, direction, stamp);
    append(*part, bytes, stamp);
    ready_.splice(ready_.end(), open_, part);
  }

  std::unique_ptr<Reader> reader_;
  std::size_t memory_limit_;
  std::size_t memory_ = 0;
  std::shared_ptr<SpillFile> file_;
  Parts open_, ready_;
  std::vector<std::array<Side, 2>> flows_;
  // The sides whose streams have grown since the last pause, as twice the slot plus the direction.
  std::deque<std::size_t> grown_;
  std::vector<bool> is_listed_;
  u64 latest_seconds_ = 0;
  u64 previews_ = 0;
  bool paused_ = false;  // the previews of one pause are being given
  std::optional<Summary> summary_;
  Decoder decoder_;
};

}  // namespace

std::unique_ptr<Container> open_capture(std::unique_ptr<Reader> reader) {
  return open_capture_within(std::move(reader), kStreamMemory);
}

std::unique_ptr<Container> open_capture_within(std::unique_ptr<Reader> reader, std::size_t memory) {
  return std::make_unique<CaptureContainer>(std::move(reader), memory);
}

}  // namespace statelane::inputs::capture
