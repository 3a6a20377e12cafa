// Turns a script into traffic.
#pragma once

#include <charconv>

#include "input.h"
#include "support/capture_writer.h"

namespace statelane::fuzz {

// The script's parts are the server's port, then what client and server say by turns. That goes
// over TCP, and the first turn also over UDP and ICMP.
[[nodiscard]] inline test::CaptureWriter conversation(std::string_view script) {
  const std::string_view port = take_part(script);
  const test::Host client{"10.0.0.1", 40000};
  test::Host server{"10.0.0.2", 80};
  std::from_chars(port.data(), port.data() + port.size(), server.port);
  const std::string first(script.substr(0, script.find(kDivider)));

  test::CaptureWriter capture;
  capture.udp(client, server, first).add({client, server, 1, first});
  test::TcpTalk talk(capture, client, server);
  talk.open();
  for (bool asks = true; !script.empty(); asks = !asks) {
    talk.send(asks ? test::Side::client : test::Side::server, take_part(script), {.size = 100});
  }
  talk.close();
  return capture;
}

}  // namespace statelane::fuzz
