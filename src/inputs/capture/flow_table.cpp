#include "inputs/capture/flow_table.h"

#include <algorithm>

namespace statelane::inputs::capture {

std::size_t FlowTable::Hash::operator()(const Key& key) const noexcept {
  static_assert(std::has_unique_object_representations_v<Key>);
  return std::hash<std::string_view>()({reinterpret_cast<const char*>(&key), sizeof key});
}

void FlowTable::add(Packet& packet) {
  expire(packet.stamp.time.seconds);
  const auto entry = find(packet);
  entry->connection.add(packet);
  Kind kind = other;
  if (packet.protocol == kTcp) kind = entry->connection.closed() ? closed_tcp : open_tcp;
  queues_[kind].splice(queues_[kind].end(), queues_[entry->kind], entry);
  entry->kind = kind;

  const Limits& limits = context_.limits;
  if (context_.stream_memory > limits.stream_buffers) {
    context_.report.add(Cause::stream_buffers, packet.stamp.packet);
    relieve(context_.stream_memory, limits.stream_buffers, &Connection::stream_memory,
            &Connection::flush_streams);
  }
  if (context_.http_memory > limits.http_buffers) {
    context_.report.add(Cause::http_buffers, packet.stamp.packet);
    relieve(context_.http_memory, limits.http_buffers, &Connection::http_memory,
            &Connection::flush_http);
  }
}

FlowTable::Queue::iterator FlowTable::find(const Packet& packet) {
  const bool ascending = std::memcmp(&packet.source, &packet.destination, sizeof(Endpoint)) < 0;
  const Key key{ascending ? packet.source : packet.destination,
                ascending ? packet.destination : packet.source, packet.protocol};
  if (const auto found = index_.find(key); found != index_.end()) {
    if (!found->second->connection.is_replaced_by(packet)) return found->second;
    end(found->second);
  }
  if (!index_.empty() && index_.size() >= context_.limits.flows) make_room(packet.stamp.packet);
  auto slot = static_cast<u32>(index_.size());
  if (!free_slots_.empty()) {
    slot = free_slots_.back();
    free_slots_.pop_back();
  }
  Queue& queue = queues_[other];
  return index_[key] = queue.emplace(queue.end(), key, context_, packet, slot, ++count_);
}

void FlowTable::expire(u64 now) {
  if (queues_[closed_tcp].size() > kClosedKept) end(queues_[closed_tcp].begin());
  for (std::size_t kind = 0; kind < kinds; ++kind) {
    Queue& queue = queues_[kind];
    while (!queue.empty() && less_or_zero(now, queue.front().connection.flow().last.time.seconds) >
                                 kIdleSeconds[kind]) {
      end(queue.begin());
    }
  }
}

void FlowTable::make_room(u64 packet) {
  if (!queues_[closed_tcp].empty()) return end(queues_[closed_tcp].begin());
  context_.report.add(Cause::flows, packet);
  const auto last_packet = [this](Kind kind) {
    return queues_[kind].empty() ? ~u64{0} : queues_[kind].front().connection.flow().last.packet;
  };
  end(queues_[last_packet(open_tcp) < last_packet(other) ? open_tcp : other].begin());
}

void FlowTable::end(Queue::iterator entry) {
  entry->connection.finish();
  free_slots_.push_back(entry->connection.flow().slot);
  index_.erase(entry->key);
  queues_[entry->kind].erase(entry);
}

void FlowTable::relieve(const std::size_t& used, std::size_t limit,
                        std::size_t (Connection::*memory)() const noexcept,
                        void (Connection::*flush)()) {
  std::vector<Connection*> all = connections();
  std::stable_sort(all.begin(), all.end(), [memory](const Connection* a, const Connection* b) {
    return (a->*memory)() > (b->*memory)();
  });
  for (Connection* connection : all) {
    if (used <= limit / 2) return;
    (connection->*flush)();
  }
}

void FlowTable::finish() {
  std::vector<Connection*> all = connections();
  std::sort(all.begin(), all.end(), [](const Connection* a, const Connection* b) {
    return a->flow().number < b->flow().number;
  });
  for (Connection* connection : all) {
    if (context_.listener.done()) return;
    connection->finish();
  }
}

std::vector<Connection*> FlowTable::connections() {
  std::vector<Connection*> all;
  all.reserve(index_.size());
  for (Queue& queue : queues_) {
    for (Entry& entry : queue) all.push_back(&entry.connection);
  }
  return all;
}

}  // namespace statelane::inputs::capture
