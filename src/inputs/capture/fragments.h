// Joins the fragments of IPv4 and IPv6 datagrams. Where they overlap, the first to arrive wins.
#pragma once

#include <list>
#include <map>
#include <optional>
#include <tuple>

#include "inputs/capture/pieces.h"
#include "inputs/capture/report.h"

namespace statelane::inputs::capture {

class Defragmenter {
 public:
  static constexpr u64 kTimeoutSeconds = 60;

  Defragmenter(std::size_t limit, Report& report) : limit_(limit), report_(report) {}

  // The datagram, if this fragment completes it. It points into `storage`, and its IPv6 extension
  // headers and transport header are yet to be read.
  [[nodiscard]] std::optional<Packet> add(const Packet& fragment, std::vector<u8>& storage);
  // Reports the datagrams that are incomplete.
  void finish();

 private:
  using Key = std::tuple<u32, Address, Address, u8>;

  struct Datagram {
    Key key;
    Stamp first;
    Pieces pieces;
    std::vector<u8> header;  // of the fragment at offset 0, as are the next two
    IpFields ip;
    u8 protocol = 0;
    u64 reach = 0;  // the highest end so far
    std::optional<u64> size;

    [[nodiscard]] std::size_t memory() const noexcept {
      return sizeof(Datagram) + header.size() + pieces.memory();
    }
  };
  using List = std::list<Datagram>;

  [[nodiscard]] List::iterator find(const Packet& fragment);
  [[nodiscard]] static Packet join(Datagram& datagram, const Packet& last,
                                   std::vector<u8>& storage);
  void drop_oldest(Cause cause);

  std::size_t limit_;
  Report& report_;
  List datagrams_;  // oldest first
  std::map<Key, List::iterator> index_;
  std::size_t memory_ = 0;
};

}  // namespace statelane::inputs::capture
