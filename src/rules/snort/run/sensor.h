// Listens to one capture: keeps what rules need to know of each flow, and has them inspect it.
#pragma once

#include <deque>
#include <map>
#include <memory>
#include <vector>

#include "inputs/capture/capture.h"
#include "rules/snort/run/inspector.h"
#include "rules/snort/run/message_atoms.h"
#include "rules/snort/run/transfers.h"

namespace statelane::rules::snort {

class Sensor final : public capture::Listener {
 public:
  using Direction = capture::Direction;
  using Flow = capture::Flow;

  static constexpr std::size_t kMemoryLimit = 256 << 20;  // for the turns and files of all flows

  Sensor(Scratch& scratch, Verdicts& verdicts);

  // After the capture's last event.
  void finish() { alerts_.release_all(); }

  [[nodiscard]] capture::Needs needs() const override;
  [[nodiscard]] bool done() const override { return verdicts_.done(); }
  void on_pause() override;
  void on_flow_start(const Flow& flow) override;
  void on_packet(const Flow* flow, const capture::Packet& packet) override;
  void on_stream(const Flow& flow, const capture::StreamData& data) override;
  void on_http(const Flow& flow, const capture::HttpMessage& message) override;
  void on_message(const Flow& flow, const capture::Message& message) override;
  void on_flow_end(const Flow& flow) override;

 private:
  class FileReceiver;

  struct Side {
    Facts facts;  // of its last packet
    Turn turn;
    std::unique_ptr<Transfers> transfers;
    std::vector<u32> matched;  // on the message or file that is being told in sections
    capture::Stamp stamp;      // of its last bytes
    MessageAtoms message_atoms;
    u64 sent = 0;
    std::optional<u32> next_seq;  // past all that it has sent
    bool message_ended = false;   // its last bytes ended an HTTP message
    std::size_t memory = 0;       // as last counted
  };
  struct FlowState {
    Side sides[2];
    Bits bits;
    Service service = Service::unknown;
  };

  [[nodiscard]] FlowState& state_of(const Flow& flow) { return *flows_[flow.slot]; }
  [[nodiscard]] Side& side_of(const Flow& flow, Direction direction) {
    return state_of(flow).sides[static_cast<u8>(direction)];
  }
  [[nodiscard]] bool has_rules(UnitType type) const {
    return !scratch_.triggers[type].rules.empty();
  }
  [[nodiscard]] Context context_of(const Flow& flow, Direction direction);
  void set_service(const Flow& flow, Service service);

  void inspect(const Flow& flow, Direction direction, const Inspector::Unit& unit);
  void inspect_turn(const Flow& flow, Direction direction, Inspector::Stage stage);
  void prepare_segment(const Flow& flow, const capture::Packet& packet);
  void extend_turn(const Flow& flow, const capture::StreamData& data);
  void end_turn(const Flow& flow, Direction direction, bool carry = true);
  void feed_transfers(const Flow& flow, const capture::StreamData& data);
  void finish_transfers(const Flow& flow, Direction direction);
  void count_memory(Side& side) noexcept;

  Scratch& scratch_;
  Verdicts& verdicts_;
  Alerts alerts_;
  std::vector<std::unique_ptr<FlowState>> flows_;
  std::deque<capture::Endpoint> data_ports_;  // that FTP has announced
  // The sides, by their flow's slot, whose last bytes may not have been inspected.
  std::map<std::pair<std::size_t, Direction>, const Flow*> uninspected_;
  std::size_t memory_ = 0;
  bool http_scans_raw_;
  Service http_ = capture::service_named("http").value_or(Service::unknown);

  // One scan of a segment serves the rules about packets and those about the stream.
  std::string scanned_;
  std::span<const Atom> atoms_;
  bool segment_scanned_ = false;
};

}  // namespace statelane::rules::snort
