// Leads each packet to its flow, and ends flows that are closed, idle, or over a limit.
#pragma once

#include <array>
#include <list>
#include <unordered_map>

#include "inputs/capture/connection.h"

namespace statelane::inputs::capture {

class FlowTable {
 public:
  explicit FlowTable(Context& context) : context_(context) {}

  // The packet is no fragment.
  void add(Packet& packet);
  // Ends the flows in the order of their first packets, unless the listener is done.
  void finish();

  [[nodiscard]] u64 count() const noexcept { return count_; }

 private:
  // Each has its own timeout, and so its own queue.
  enum Kind : u8 { closed_tcp, open_tcp, other, kinds };
  static constexpr std::array<u64, kinds> kIdleSeconds{120, 3600, 300};
  // Closed flows are kept only to know their stray packets.
  static constexpr std::size_t kClosedKept = 1024;

  struct Key {
    Endpoint low, high;
    u16 protocol = 0;

    friend bool operator==(const Key&, const Key&) = default;
  };
  struct Hash {
    std::size_t operator()(const Key& key) const noexcept;
  };
  struct Entry {
    Entry(const Key& its_key, Context& context, const Packet& first, u32 slot, u64 number)
        : key(its_key), connection(context, first, slot, number) {}

    Key key;
    Kind kind = other;
    Connection connection;
  };
  using Queue = std::list<Entry>;  // the longest idle first

  [[nodiscard]] Queue::iterator find(const Packet& packet);
  void expire(u64 now);
  void make_room(u64 packet);
  void end(Queue::iterator entry);
  // Flushes the flows that hold most, until half the limit is free.
  void relieve(const std::size_t& used, std::size_t limit,
               std::size_t (Connection::*memory)() const noexcept, void (Connection::*flush)());
  [[nodiscard]] std::vector<Connection*> connections();

  Context& context_;
  std::array<Queue, kinds> queues_;
  std::unordered_map<Key, Queue::iterator, Hash> index_;
  std::vector<u32> free_slots_;
  u64 count_ = 0;
};

}  // namespace statelane::inputs::capture
