// What a protocol tells the rest of the program: how its flows are recognised, how its messages are
// found, and which buffers and flags rules can ask for.
//
// Each protocol is one folder in protocols/, and one line in protocols/list.cpp. Nothing else lists
// its buffers: a rule format looks them up here by name.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "inputs/capture/messages.h"
#include "inputs/view.h"
#include "support/ascii.h"

namespace statelane::inputs::capture {

struct Protocol;

// A message that a protocol's parser has found, such as one question of a DNS query.
struct Message {
  const Protocol* protocol = nullptr;
  Stamp stamp;
  Direction direction = Direction::to_server;
  Bytes datagram;                 // the whole UDP payload that holds it; empty in a stream
  std::span<const Bytes> values;  // one for each of the protocol's buffers
};

// What rules look at in one go. The members that do not apply are empty.
struct Unit {
  std::optional<View> payload;  // that of an HTTP message is made when it is asked for
  const Packet* packet = nullptr;
  const HttpMessage* http = nullptr;
  const Message* message = nullptr;
  std::optional<View> file;  // a part of a mail, or an FTP transfer
};

struct BufferType {
  // The units that have it. Any unit may have a payload.
  enum class Layer : u8 { payload, packet, http, file, message };
  // The side that sends it. A response can also see the head of its request.
  enum class Side : u8 { either, request_head, request, response };

  // As rules write them, parted by spaces. A name with a colon is only for readers of rules.
  std::string_view names;
  Layer layer = Layer::message;
  // The result points into the unit or into `storage`. A message's buffers need no such function.
  std::optional<View> (*find)(const Unit& unit, std::string_view argument,
                              std::string& storage) = nullptr;
  Side side = Side::either;
  std::string_view argument;  // for `find`, such as the name of a header field
  bool is_body = false;
  bool is_verbatim = false;  // its bytes are also in the unit's payload
  // If the payload shows it only in an encoded form: the name under which patterns search it.
  std::string_view part;
};

// Flags that are worked out from a payload, such as the versions of the TLS records in it.
struct FlagSet {
  std::string_view names;        // of the options that test it
  std::string_view description;  // of one flag, for error messages
  // A flag of 0 is one that exists, but is not worked out.
  std::span<const std::pair<std::string_view, u32>> flags;
  u32 (*find)(const View& payload) = nullptr;  // 0 if the payload is of another protocol
};

// The beginning of what one side of a TCP or UDP flow has sent.
struct Opening {
  const Flow& flow;
  Direction direction;
  std::string_view bytes;
  std::string_view line;  // the first, without its end

  [[nodiscard]] bool is_tcp() const noexcept { return flow.protocol == kTcp; }
  // It ignores case.
  [[nodiscard]] bool opens_with(std::initializer_list<std::string_view> words) const noexcept {
    return std::any_of(words.begin(), words.end(), [&](auto word) { return begins(bytes, word); });
  }
  [[nodiscard]] bool uses(u16 port) const noexcept {
    return flow.server.port == port || flow.client.port == port;
  }
};

// Why a flow is thought to speak a protocol. The strongest reason wins.
enum class Sign : u8 { none, guess, text, port, signature };

// Takes the values of one message, in the order of the protocol's buffers.
using Emit = std::function<void(std::span<const Bytes> values)>;

// Finds the messages in one side of a TCP connection.
class StreamParser {
 public:
  virtual ~StreamParser() = default;

  virtual void add(const StreamData& data, const Emit& emit) = 0;
};

// Every member may be left empty.
struct Protocol {
  std::string_view names;  // as rules write them, parted by spaces
  Sign (*recognize)(const Opening& opening) = nullptr;
  std::span<const BufferType> buffers;
  std::span<const FlagSet> flag_sets;

  std::string_view messages;  // what they are called, as "DNS queries"
  void (*parse_datagram)(const Flow& flow, Bytes payload, const Emit& emit) = nullptr;
  // It is asked about each piece of a stream, until it returns a parser for that side.
  std::unique_ptr<StreamParser> (*open_stream)(const Flow& flow, Bytes piece) = nullptr;
  // Its data is never lines of text, so none is continued after the other side has spoken.
  bool is_opaque = false;
};

// A protocol's place in protocols(). The first stands for flows that no other has recognised.
enum class Service : u8 { unknown };
inline constexpr std::size_t kServiceLimit = 64;

[[nodiscard]] std::span<const Protocol* const> protocols();
[[nodiscard]] inline const Protocol& protocol_of(Service service) {
  return *protocols()[static_cast<u8>(service)];
}
[[nodiscard]] Service service_of(const Protocol& protocol);
[[nodiscard]] std::optional<Service> service_named(std::string_view name);
// `first` is the beginning of what one side has sent.
[[nodiscard]] Service recognize(const Flow& flow, Direction direction, std::string_view first);

// These two return null if no protocol has that name.
[[nodiscard]] const BufferType* buffer_named(std::string_view name);
[[nodiscard]] const FlagSet* flag_set_named(std::string_view name);
[[nodiscard]] const Protocol& protocol_of(const BufferType& buffer);
[[nodiscard]] std::optional<View> find_buffer(const BufferType& buffer, std::string_view argument,
                                              const Unit& unit, std::string& storage);

// Replaces `result` by `text` with its %XX escapes decoded. `text` may not point into it.
void decode_escapes(std::string_view text, bool plus_is_space, std::string& result);

}  // namespace statelane::inputs::capture
