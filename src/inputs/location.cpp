#include "inputs/location.h"

#include <fmt/core.h>

#include <algorithm>
#include <ctime>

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
  if (!inner.record.empty()) {
    record = inner.record;
    reversed_length = inner.reversed_length;
    circle_length = inner.circle_length;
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
  if (!record.empty()) add(record);
  return result;
}

std::string Location::text_in(std::string_view path) const {
  const std::string within = text();
  return within.empty() ? std::string(path) : fmt::format("{}[{}]", path, within);
}

std::string Location::time() const {
  constexpr u64 kEndOf9999 = 253'402'300'799;
  const auto moment = static_cast<std::time_t>(std::min(seconds, kEndOf9999));
  std::tm parts{};
  gmtime_r(&moment, &parts);
  const bool fine = nanoseconds % 1000 != 0;
  return fmt::format("{}-{:02}-{:02}T{:02}:{:02}:{:02}.{:0{}}Z", parts.tm_year + 1900,
                     parts.tm_mon + 1, parts.tm_mday, parts.tm_hour, parts.tm_min, parts.tm_sec,
                     fine ? nanoseconds : nanoseconds / 1000, fine ? 9 : 6);
}

}  // namespace statelane::inputs
