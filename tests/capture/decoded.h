// Decodes a capture, checks what every listener relies on, and keeps what it was told.
#pragma once

#include <gtest/gtest.h>

#include <set>
#include <string>
#include <vector>

#include "inputs/capture/capture.h"
#include "inputs/memory.h"
#include "support/capture_writer.h"

namespace statelane::test {

namespace capture = inputs::capture;
using Texts = std::vector<std::string>;

inline std::string str(Bytes bytes) { return std::string(text_of(bytes)); }

class Decoded final : private capture::Listener {
 public:
  struct Talk {
    capture::Flow flow;
    std::array<std::string, 2> streams;  // with each gap as "<N>"
    std::array<std::string, 2> bytes;    // without
    std::array<std::set<u64>, 2> gaps;   // their offsets
  };

  struct Message {
    std::string line, uri, host, headers, raw_headers, cookie;
    std::string request;  // its URI, or "?"
    std::string body;
    u64 offset = 0;
    bool last = true;
  };

  explicit Decoded(std::string_view file, const capture::Limits& limits = {}) {
    inputs::BytesReader reader(bytes_of(file));
    summary = capture::decode(reader, *this, limits);
    EXPECT_TRUE(slots_.empty()) << "a flow was not ended";
  }
  explicit Decoded(const CaptureWriter& writer, const capture::Limits& limits = {})
      : Decoded(writer.pcap(), limits) {}

  // Each message as "URI of the request|first line|body".
  [[nodiscard]] Texts http() const {
    Texts texts;
    for (const Message& each : messages) {
      texts.push_back(each.request + '|' + each.line + '|' + each.body);
    }
    return texts;
  }

  capture::Summary summary;
  std::vector<Talk> talks;
  std::vector<capture::Stamp> stamps;  // of the packets that are no fragments, as are the payloads
  Texts payloads, names;
  std::string late, bodies;
  std::vector<Message> messages;

 private:
  void on_flow_start(const capture::Flow& flow) override {
    EXPECT_TRUE(slots_.insert(flow.slot).second);
    talks.push_back({flow});
  }
  void on_packet(const capture::Flow* flow, const capture::Packet& packet) override {
    if (flow == nullptr) return;
    stamps.push_back(packet.stamp);
    payloads.push_back(str(packet.payload));
  }
  void on_stream(const capture::Flow& flow, const capture::StreamData& data) override {
    Talk& talk = talks.at(flow.number - 1);
    const auto side = static_cast<std::size_t>(data.direction);
    EXPECT_EQ(data.offset, talk.bytes[side].size());
    EXPECT_FALSE(data.bytes.empty());
    if (data.whole_packet) {
      EXPECT_EQ(text_of(data.bytes), payloads.back());
    }
    if (data.gap != 0) {
      talk.streams[side] += '<' + std::to_string(data.gap) + '>';
      talk.gaps[side].insert(data.offset);
    }
    talk.streams[side] += text_of(data.bytes);
    talk.bytes[side] += text_of(data.bytes);
  }
  void on_late_bytes(const capture::Flow& /*flow*/, const capture::StreamData& data) override {
    late += text_of(data.bytes);
  }
  void on_http(const capture::Flow& /*flow*/, const capture::HttpMessage& told) override {
    const capture::HttpHead& head = *told.head;
    messages.push_back({str(head.line), str(head.uri), str(head.host), str(head.headers),
                        str(head.raw_headers), str(head.cookie),
                        told.request != nullptr ? str(told.request->uri) : "?", str(told.body),
                        told.body_offset, told.last});
  }
  void on_http_body(const capture::Flow& /*flow*/, const capture::HttpBodyData& data) override {
    bodies += data.bytes.empty() ? "." : text_of(data.bytes);
  }
  void on_message(const capture::Flow& /*flow*/, const capture::Message& message) override {
    names.push_back(std::string(message.protocol->names.substr(0, 3)) + ' ' +
                    str(message.values[0]));
  }
  void on_flow_end(const capture::Flow& flow) override {
    EXPECT_EQ(slots_.erase(flow.slot), 1U);
    talks.at(flow.number - 1).flow = flow;
  }

  std::set<u32> slots_;
};

}  // namespace statelane::test
