#include "inputs/location.h"

namespace statelane::inputs {

void Location::enter(const Location& inner) {
  if (!inner.part.empty()) part += (part.empty() ? "" : "/") + inner.part;
  if (message == 0) message = inner.message;
  if (inner.packet != 0) {
    packet = inner.packet;
    seconds = inner.seconds;
    nanoseconds = inner.nanoseconds;
  }
  if (!inner.source.empty()) {
    source = inner.source;
    destination = inner.destination;
  }
}

std::string Location::text() const {
  std::string result;
  const auto add = [&](const std::string& piece) {
    result += (result.empty() ? "" : ", ") + piece;
  };
  if (message != 0) add("message " + std::to_string(message));
  if (packet != 0) add("packet " + std::to_string(packet));
  if (!part.empty()) add(part);
  if (!source.empty()) add(source + " > " + destination);
  return result;
}

}  // namespace statelane::inputs
