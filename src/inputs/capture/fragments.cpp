#include "inputs/capture/fragments.h"

#include <algorithm>

#include "inputs/capture/wire.h"

namespace statelane::inputs::capture {

std::optional<Packet> Defragmenter::add(const Packet& fragment, std::vector<u8>& storage) {
  const u64 now = fragment.stamp.time.seconds;
  while (!datagrams_.empty() &&
         less_or_zero(now, datagrams_.front().first.time.seconds) > kTimeoutSeconds) {
    drop_oldest(Cause::lost_fragments);
  }
  const auto found = find(fragment);
  Datagram& datagram = *found;
  memory_ -= datagram.memory();
  const IpFields& ip = fragment.ip;
  if (ip.fragment_offset == 0 && datagram.header.empty()) {
    datagram.header.assign(ip.header.begin(), ip.header.end());
    datagram.ip = ip;
    datagram.protocol = fragment.protocol;
  }
  const u64 end = ip.fragment_offset + ip.payload.size() + fragment.missing;
  datagram.reach = std::max(datagram.reach, end);
  if (!ip.more_fragments) datagram.size = end;
  datagram.pieces.add(ip.fragment_offset, ip.payload, fragment.stamp);

  if (datagram.size && datagram.pieces.bytes() == datagram.reach && !datagram.header.empty()) {
    const Packet whole = join(datagram, fragment, storage);
    index_.erase(datagram.key);
    datagrams_.erase(found);
    return whole;
  }
  memory_ += datagram.memory();
  while (memory_ > limit_) drop_oldest(Cause::fragment_buffers);
  return std::nullopt;
}

void Defragmenter::finish() {
  while (!datagrams_.empty()) drop_oldest(Cause::lost_fragments);
}

Defragmenter::List::iterator Defragmenter::find(const Packet& fragment) {
  // In IPv6, only the first fragment's protocol counts.
  const Key key{fragment.ip.id, fragment.source.address, fragment.destination.address,
                fragment.ip.version == 4 ? fragment.protocol : u8{0}};
  const auto [entry, added] = index_.try_emplace(key);
  if (added) {
    entry->second = datagrams_.insert(datagrams_.end(), {key, fragment.stamp});
    memory_ += entry->second->memory();
  }
  return entry->second;
}

Packet Defragmenter::join(Datagram& datagram, const Packet& last, std::vector<u8>& storage) {
  storage = datagram.header;
  while (!datagram.pieces.empty()) {
    const Pieces::Piece piece = datagram.pieces.take_first();
    storage.insert(storage.end(), piece.bytes.begin(), piece.bytes.end());
  }
  Packet whole{.stamp = last.stamp,
               .source = last.source,
               .destination = last.destination,
               .protocol = datagram.protocol,
               .reassembled = true,
               .ip = datagram.ip};
  whole.ip.more_fragments = false;
  whole.ip.header = Bytes(storage).first(datagram.header.size());
  whole.ip.options = whole.ip.version == 4 ? after(whole.ip.header, 20) : Bytes{};
  whole.payload = whole.ip.payload = after(storage, datagram.header.size());
  return whole;
}

void Defragmenter::drop_oldest(Cause cause) {
  const Datagram& oldest = datagrams_.front();
  report_.add(cause, oldest.first.packet);
  memory_ -= oldest.memory();
  index_.erase(oldest.key);
  datagrams_.pop_front();
}

}  // namespace statelane::inputs::capture
