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

class Sensor final : public inputs::capture::Listener {
 public:
  using Direction = inputs::capture::Direction;
  using Flow = inputs::capture::Flow;

  static constexpr std::size_t kMemoryLimit = 256 << 20;  // for the turns and files of all flows

  Sensor(Workshop& workshop, Verdicts& verdicts);

  // After the capture's last event.
  void finish() { alerts_.release_all(); }

  [[nodiscard]] inputs::capture::Needs needs() const override;
  [[nodiscard]] bool done() const override { return verdicts_.done(); }
  void on_pause() override;
  void on_flow_start(const Flow& flow) override;
  void on_packet(const Flow* flow, const inputs::capture::Packet& packet) override;
  void on_stream(const Flow& flow, const inputs::capture::StreamData& data) override;
  void on_http(const Flow& flow, const inputs::capture::HttpMessage& message) override;
  void on_dns_query(const Flow& flow, const inputs::capture::Name& name) override;
  void on_tls_name(const Flow& flow, const inputs::capture::Name& name) override;
  void on_flow_end(const Flow& flow) override;

 private:
  class FileReceiver;

  struct Side {
    Facts facts;  // of its last packet
    Turn turn;
    std::unique_ptr<Transfers> transfers;
    std::vector<u32> matched;      // on the message or file that is being told in sections
    inputs::capture::Stamp stamp;  // of its last bytes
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
  [[nodiscard]] bool has_rules(Occasion occasion) const {
    return !workshop_.triggers[occasion].rules.empty();
  }
  [[nodiscard]] Context context_of(const Flow& flow, Direction direction);
  void set_service(const Flow& flow, Service service);

  void inspect(const Flow& flow, Direction direction, const Inspector::Unit& unit);
  void inspect_turn(const Flow& flow, Direction direction, Inspector::Stage stage);
  void inspect_name(const Flow& flow, const inputs::capture::Name& name, Occasion occasion);
  void prepare_segment(const Flow& flow, const inputs::capture::Packet& packet);
  void extend_turn(const Flow& flow, const inputs::capture::StreamData& data);
  void end_turn(const Flow& flow, Direction direction, bool carry = true);
  void feed_transfers(const Flow& flow, const inputs::capture::StreamData& data);
  void finish_transfers(const Flow& flow, Direction direction);
  void count_memory(Side& side) noexcept;

  Workshop& workshop_;
  Verdicts& verdicts_;
  Alerts alerts_;
  std::vector<std::unique_ptr<FlowState>> flows_;
  std::deque<inputs::capture::Endpoint> data_ports_;  // that FTP has announced
  // The sides, by their flow's slot, whose last bytes may not have been inspected.
  std::map<std::pair<std::size_t, Direction>, const Flow*> uninspected_;
  std::size_t memory_ = 0;
  bool http_scans_raw_;

  // One scan of a segment serves the rules about packets and those about the stream.
  std::string scanned_;
  std::span<const Atom> atoms_;
  bool segment_scanned_ = false;
};

}  // namespace statelane::rules::snort
