// An input that holds others: an archive, a mailbox, a capture.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "inputs/location.h"
#include "inputs/reader.h"

namespace statelane::inputs {

// Tells which packet carried a byte of a stream. It outlives its container, and any thread may ask.
class PacketMap {
 public:
  virtual ~PacketMap() = default;

  // Sets the packet and its time, and nothing else. An offset past the end gives the last packet.
  virtual void locate(u64 offset, Location& location) const = 0;
};

// A TCP stream of a live capture may stay open for hours. So while the capture pauses, the bytes
// that a stream has so far are given as a preview. The whole stream still comes once it has ended.
struct Growth {
  u64 stream = 0;  // the same for a stream and all its previews; 0 if it had none
  bool is_preview = false;
};

// The trouble of a member or a container that needs a password.
inline constexpr const char* kEncrypted = "it is encrypted, and is not scanned";

struct Member {
  Location location;  // within the container alone
  // It is used, and destroyed, before the container is asked for the next. It need not be read to
  // its end. Null if the member only carries troubles or notes.
  std::unique_ptr<Reader> reader;
  bool is_file = false;  // its own first bytes tell what it is: it may be a container, or UTF-16
  std::shared_ptr<const PacketMap> packets;  // set if it came in several packets
  std::vector<std::string> troubles;         // the causes for which a match may be missed
  std::vector<std::string> notes;            // causes that deserve only a warning
  Growth growth;
  // It is text that the container stores for itself, such as names and comments. Only patterns see
  // it, since other rules see the container's own bytes.
  bool is_metadata = false;
  // Patterns have seen these bytes within the container's own, and need only what they may hold.
  bool was_scanned = false;
};

class Container {
 public:
  virtual ~Container() = default;

  // It gives nothing at the end. An Error names only the cause, and ends the container.
  [[nodiscard]] virtual std::optional<Member> next() = 0;
};

}  // namespace statelane::inputs
