#include "rules/l7/classifier.h"

#include <fmt/core.h>

#include "inputs/capture/capture.h"
#include "rules/conditions/evaluator.h"

namespace statelane::rules::l7 {
namespace {

namespace capture = inputs::capture;

// Empty if l7-filter does not look at it.
std::string_view transport_of(const capture::Flow& flow) noexcept {
  if (flow.protocol == capture::kTcp) return "tcp";
  if (flow.protocol == capture::kUdp) return "udp";
  return flow.protocol == capture::kIcmp || flow.protocol == capture::kIcmp6 ? "icmp" : "";
}

// The state of one capture.
class Connections final : public capture::Listener, private Subject {
 public:
  Connections(const Protocols& protocols, Evaluator& evaluator, Verdicts& verdicts)
      : protocols_(protocols), evaluator_(evaluator), verdicts_(verdicts) {}

  [[nodiscard]] capture::Needs needs() const override { return {false, false, false, false}; }
  [[nodiscard]] bool done() const override { return verdicts_.done(); }
  void on_pause() override { verdicts_.flush(); }

  void on_flow_start(const capture::Flow& flow) override {
    if (flow.slot >= states_.size()) states_.resize(flow.slot + 1);
    states_[flow.slot].open = !transport_of(flow).empty();
  }

  void on_packet(const capture::Flow* flow, const capture::Packet& packet) override {
    if (flow == nullptr || !states_[flow->slot].open) return;
    if (flow->packets > protocols_.window.packets) return classify(*flow, protocols_.unknown);
    std::vector<u8>& data = states_[flow->slot].data;
    if (packet.has_transport && append(packet.payload, data)) match(*flow, data);
  }

  void on_flow_end(const capture::Flow& flow) override {
    if (states_[flow.slot].open) classify(flow, protocols_.unset);
  }

 private:
  struct State {
    bool open = false;
    std::vector<u8> data;  // of both directions, as it was captured
  };

  // Returns whether the data grew. Zero bytes use up room only within their own packet.
  bool append(Bytes payload, std::vector<u8>& data) const {
    std::size_t size = data.size();
    const std::size_t before = size;
    payload = payload.first(std::min<u64>(payload.size(), protocols_.window.bytes - 1 - size));
    data.resize(size + payload.size());
    for (const u8 byte : payload) {
      data[size] = to_lower(byte);
      size += byte != 0 ? 1 : 0;
    }
    data.resize(size);
    return size != before;
  }

  void match(const capture::Flow& flow, Bytes data) {
    evaluator_.begin(*this);
    evaluator_.hits().scan(0, data);
    if (evaluator_.limited()) {
      verdicts_.trouble(fmt::format("a pattern reached its limit at packet {}", flow.last.packet));
    }
    const std::optional<u32> first = evaluator_.next();
    if (!first) return;
    std::string others;
    while (const std::optional<u32> other = evaluator_.next()) {
      others.append(others.empty() ? "" : " ").append(protocols_.names[*other]);
    }
    classify(flow, first, others);
  }

  void classify(const capture::Flow& flow, std::optional<u32> rule, std::string_view others = {}) {
    states_[flow.slot] = {};
    if (!rule) return;
    std::string text = fmt::format("{} connection", transport_of(flow));
    if (!others.empty()) text += fmt::format(" (also matches {})", others);
    const std::array<Field, 2> fields{{{"transport", transport_of(flow)}, {"also", others}}};
    verdicts_.add({.rule = *rule,
                   .location = {.packet = flow.last.packet,
                                .seconds = flow.last.time.seconds,
                                .nanoseconds = flow.last.time.nanoseconds,
                                .source = to_string(flow.client),
                                .destination = to_string(flow.server)},
                   .text = text,
                   .fields = std::span(fields).first(others.empty() ? 1 : 2)});
  }

  const Protocols& protocols_;
  Evaluator& evaluator_;
  Verdicts& verdicts_;
  std::vector<State> states_;
};

class Classifier final : public Judge {
 public:
  explicit Classifier(const Protocols& protocols)
      : protocols_(protocols), evaluator_(protocols.conditions) {}

  void judge(const Evidence& evidence, Verdicts& verdicts) override {
    Connections connections(protocols_, evaluator_, verdicts);
    const capture::Summary summary = capture::decode(*evidence.reader, connections);
    for (const std::string& cause : summary.troubles) verdicts.trouble(cause);
    for (const std::string& cause : summary.notes) verdicts.warning(cause);
  }

 private:
  const Protocols& protocols_;
  Evaluator evaluator_;
};

}  // namespace

std::unique_ptr<Judge> make_classifier(const Protocols& protocols) {
  return std::make_unique<Classifier>(protocols);
}

}  // namespace statelane::rules::l7
