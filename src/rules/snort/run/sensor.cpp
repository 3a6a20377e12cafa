#include "rules/snort/run/sensor.h"

#include <algorithm>
#include <utility>

namespace statelane::rules::snort {
namespace {

using Stage = Inspector::Stage;

constexpr std::size_t kDataPortLimit = 256;
constexpr u64 kOpeningBytes = 512;  // at the start of a stream, that show its service

capture::Direction opposite(capture::Direction direction) {
  using enum capture::Direction;
  return direction == to_server ? to_client : to_server;
}

}  // namespace

class Sensor::FileReceiver final : public Transfers::Receiver {
 public:
  FileReceiver(Sensor& sensor, const Flow& flow, Direction direction)
      : sensor_(sensor), flow_(flow), direction_(direction) {}

  void on_file(const View& file, const View& payload, bool first) override {
    Side& side = sensor_.side_of(flow_, direction_);
    if (first) side.matched.clear();
    sensor_.inspect(flow_, direction_,
                    {.type = UnitType::file,
                     .parts = {.payload = payload, .file = file},
                     .stamp = side.stamp,
                     .head_stamp = side.stamp,
                     .since = side.stamp.packet,
                     .matched = &side.matched});
  }
  void on_data_port(u16 port) override {
    if (sensor_.data_ports_.size() == kDataPortLimit) sensor_.data_ports_.pop_front();
    sensor_.data_ports_.push_back({flow_.source(direction_).address, port});
  }
  void on_trouble(std::string_view cause) override { sensor_.alerts_.trouble(cause); }

 private:
  Sensor& sensor_;
  const Flow& flow_;
  Direction direction_;
};

Sensor::Sensor(Scratch& scratch, Verdicts& verdicts)
    : scratch_(scratch),
      verdicts_(verdicts),
      alerts_(scratch.rules, verdicts),
      http_scans_raw_(scratch.triggers[UnitType::request].scans_raw ||
                      scratch.triggers[UnitType::response].scans_raw) {
  scratch.candidates.forget_flows();
}

// Messages also tell the service of a flow, so they are always of use.
capture::Needs Sensor::needs() const { return {.http_bodies = false}; }

// A long turn is inspected only now and then, but during a pause there is time to catch up.
void Sensor::on_pause() {
  for (const auto& [side, flow] : std::exchange(uninspected_, {})) {
    inspect_turn(*flow, side.second, Stage::growing);
  }
  alerts_.release_all();
  verdicts_.flush();
}

void Sensor::on_flow_start(const Flow& flow) {
  if (flow.slot >= flows_.size()) flows_.resize(flow.slot + 1);
  flows_[flow.slot] = std::make_unique<FlowState>();
  if (flow.protocol != capture::kTcp) return;
  const auto announced = std::find(data_ports_.begin(), data_ports_.end(), flow.server);
  if (announced == data_ports_.end()) return;
  data_ports_.erase(announced);
  state_of(flow).service = TransferServices::get().ftp_data;
}

void Sensor::on_packet(const Flow* flow, const capture::Packet& packet) {
  alerts_.advance(packet.stamp.packet);
  const std::string_view payload = text_of(packet.payload);
  UnitType type = UnitType::other;
  if (packet.has_transport && packet.protocol == capture::kTcp) type = UnitType::segment;
  if (packet.has_transport && packet.protocol == capture::kUdp) type = UnitType::datagram;
  atoms_ = {};
  segment_scanned_ = false;
  if (flow != nullptr && type == UnitType::segment) {
    prepare_segment(*flow, packet);
  } else if (!payload.empty() && scratch_.triggers[type].scans_raw) {
    atoms_ = scratch_.candidates.scan_raw(payload);
  }
  Inspector::Unit unit{type,         {.packet = &packet}, atoms_,
                       packet.stamp, packet.stamp,        packet.stamp.packet};
  // A packet without a payload has no buffer for even a negated content to look at.
  if (!payload.empty()) unit.parts.payload = {payload, 0, packet.missing != 0};
  if (flow == nullptr) {
    Context context(packet.source, packet.destination, packet.protocol);
    context.has_ports = false;
    Bits bits;
    Turn turn;
    return Inspector(scratch_, alerts_, context, Facts::of(packet), bits, turn).inspect(unit);
  }
  if (type == UnitType::datagram && flow->packets <= 2) {
    set_service(*flow, capture::recognize(*flow, packet.direction, payload));
  }
  side_of(*flow, packet.direction).facts = Facts::of(packet);
  inspect(*flow, packet.direction, unit);
}

// Ends the other side's turn first, since that may set flowbits which this packet's rules test.
void Sensor::prepare_segment(const Flow& flow, const capture::Packet& packet) {
  if (packet.payload.empty()) return;
  Side& side = side_of(flow, packet.direction);
  const u32 end = packet.tcp.seq + static_cast<u32>(packet.payload.size());
  if (!side.next_seq || static_cast<std::int32_t>(end - *side.next_seq) > 0) {
    side.next_seq = end;
    end_turn(flow, opposite(packet.direction));
  }
  if (!scratch_.triggers[UnitType::segment].scans_raw) return;
  scanned_.assign(side.turn.unscanned()).append(text_of(packet.payload));
  atoms_ = scratch_.candidates.scan_raw(scanned_);
  segment_scanned_ = true;
}

void Sensor::on_stream(const Flow& flow, const capture::StreamData& data) {
  Side& side = side_of(flow, data.direction);
  end_turn(flow, opposite(data.direction));
  if (data.gap != 0) end_turn(flow, data.direction, false);
  side.sent += data.gap + data.bytes.size();
  side.message_ended = false;
  if (data.stamp.packet > side.stamp.packet) side.stamp = data.stamp;
  extend_turn(flow, data);
  feed_transfers(flow, data);
  count_memory(side);
  if (memory_ <= kMemoryLimit) return;
  alerts_.trouble("the streams that rules look at took more than 256 MiB, so some were cut");
  finish_transfers(flow, data.direction);
  end_turn(flow, data.direction, false);
}

void Sensor::extend_turn(const Flow& flow, const capture::StreamData& data) {
  Turn& turn = side_of(flow, data.direction).turn;
  const bool is_scanned = std::exchange(segment_scanned_, false) && data.whole_packet;
  turn.append(text_of(data.bytes), data.stamp);
  if (http_scans_raw_ || scratch_.triggers[UnitType::stream].scans_raw) {
    if (!is_scanned) atoms_ = scratch_.candidates.scan_raw(turn.unscanned());
    turn.atoms.insert(turn.atoms.end(), atoms_.begin(), atoms_.end());
    if (http_scans_raw_) side_of(flow, data.direction).message_atoms.add(atoms_, data.gap != 0);
  }
  turn.scanned = turn.bytes().size();
  if (data.offset < kOpeningBytes && state_of(flow).service == Service::unknown) {
    set_service(flow, capture::recognize(flow, data.direction, turn.bytes().substr(turn.start())));
  }
  if (turn.is_full()) {
    inspect_turn(flow, data.direction, Stage::window_full);
    turn.slide();
    const std::span<const Atom> kept = scratch_.candidates.scan_raw(turn.bytes());
    turn.atoms.assign(kept.begin(), kept.end());
    turn.scanned = turn.bytes().size();
  } else if (turn.is_due()) {
    inspect_turn(flow, data.direction, Stage::growing);
  } else {
    uninspected_.try_emplace({flow.slot, data.direction}, &flow);
  }
}

void Sensor::end_turn(const Flow& flow, Direction direction, bool carry) {
  Side& side = side_of(flow, direction);
  if (!side.turn.is_open() && carry) return;
  inspect_turn(flow, direction, Stage::ended);
  side.turn.close(carry && !side.message_ended &&
                  !capture::protocol_of(state_of(flow).service).is_opaque);
  count_memory(side);
}

void Sensor::feed_transfers(const Flow& flow, const capture::StreamData& data) {
  const Service service = state_of(flow).service;
  if (!Transfers::has_any(service, data.direction == Direction::to_server)) return;
  if (service != TransferServices::get().ftp && !has_rules(UnitType::file)) return;
  std::unique_ptr<Transfers>& transfers = side_of(flow, data.direction).transfers;
  if (!transfers) transfers = std::make_unique<Transfers>(service);
  FileReceiver receiver(*this, flow, data.direction);
  transfers->feed(text_of(data.bytes), receiver);
}

void Sensor::finish_transfers(const Flow& flow, Direction direction) {
  FileReceiver receiver(*this, flow, direction);
  if (const auto& transfers = side_of(flow, direction).transfers) transfers->finish(receiver);
}

void Sensor::count_memory(Side& side) noexcept {
  const std::size_t now = side.turn.memory() + side.message_atoms.memory() +
                          (side.transfers ? side.transfers->memory() : 0);
  memory_ += now - std::exchange(side.memory, now);
}

void Sensor::on_http(const Flow& flow, const capture::HttpMessage& message) {
  set_service(flow, http_);
  Side& side = side_of(flow, message.direction);
  side.message_ended = message.last;
  inspect_turn(flow, message.direction, Stage::growing);
  if (message.body_offset == 0) side.matched.clear();
  const capture::HttpHead& head = *message.head;
  side.facts[Fact::dsize] = static_cast<i64>(head.line.size() + 2 + head.raw_headers.size() +
                                             message.body_offset + message.body.size());
  const std::vector<Turn::Segment>& segments = side.turn.segments();
  const bool is_request = message.direction == Direction::to_server;
  const UnitType type = is_request ? UnitType::request : UnitType::response;
  std::span<const Atom> atoms;
  if (scratch_.triggers[type].scans_raw)
    atoms = side.message_atoms.of(message, scratch_.candidates);
  inspect(flow, message.direction,
          {.type = type,
           .parts = {.http = &message},
           .raw = atoms,
           .stamp = message.stamp,
           .head_stamp = message.begin,
           .since = segments.empty() ? 0 : segments.front().stamp.packet,
           .matched = &side.matched});
  if (message.last) side.message_atoms.next_message();
}

void Sensor::on_message(const Flow& flow, const capture::Message& message) {
  set_service(flow, capture::service_of(*message.protocol));
  const Turn& turn = side_of(flow, message.direction).turn;
  const View payload = flow.protocol == capture::kTcp ? turn.view(turn.start(), false)
                                                      : View{text_of(message.datagram)};
  inspect(flow, message.direction,
          {.type = UnitType::message,
           .parts = {.payload = payload, .message = &message},
           .stamp = message.stamp,
           .head_stamp = message.stamp,
           .since = message.stamp.packet});
}

void Sensor::on_flow_end(const Flow& flow) {
  for (const Direction direction : {Direction::to_server, Direction::to_client}) {
    uninspected_.erase({flow.slot, direction});
    inspect_turn(flow, direction, Stage::ended);
    finish_transfers(flow, direction);
    memory_ -= side_of(flow, direction).memory;
  }
  flows_[flow.slot].reset();
}

Context Sensor::context_of(const Flow& flow, Direction direction) {
  const FlowState& state = state_of(flow);
  Context context(flow.source(direction), flow.destination(direction), flow.protocol);
  context.flow = flow.number;
  context.to_server = direction == Direction::to_server;
  context.established = flow.established;
  context.service = state.service;
  context.sent = {state.sides[0].sent, state.sides[1].sent};
  return context;
}

// The first that is known stays.
void Sensor::set_service(const Flow& flow, Service service) {
  FlowState& state = state_of(flow);
  if (state.service != Service::unknown || service == Service::unknown) return;
  state.service = service;
  for (Side& side : state.sides) side.turn.stale = true;
}

void Sensor::inspect(const Flow& flow, Direction direction, const Inspector::Unit& unit) {
  if (!has_rules(unit.type)) return;
  Side& side = side_of(flow, direction);
  Context context = context_of(flow, direction);
  if (unit.type == UnitType::segment) {
    context.sent[static_cast<u8>(direction)] += unit.parts.packet->payload.size();
  }
  Inspector(scratch_, alerts_, context, side.facts, state_of(flow).bits, side.turn).inspect(unit);
}

void Sensor::inspect_turn(const Flow& flow, Direction direction, Stage stage) {
  Side& side = side_of(flow, direction);
  if (!side.turn.is_open()) return;
  const Context context = context_of(flow, direction);
  Inspector(scratch_, alerts_, context, side.facts, state_of(flow).bits, side.turn)
      .inspect_turn(stage);
}

}  // namespace statelane::rules::snort
