// Decodes the body of one HTTP message, and tells the listener of it and of the message.
#pragma once

#include "inputs/capture/capture.h"
#include "inputs/capture/http_codings.h"
#include "inputs/capture/http_head.h"
#include "inputs/capture/report.h"

namespace statelane::inputs::capture {

// What the HTTP of all flows shares.
struct HttpContext {
  Listener& listener;
  Needs needs;
  const Limits& limits;
  Report& report;
  UriNormalizer normalizer;
  std::vector<u8> buffer = std::vector<u8>(32 << 10);  // for what is decompressed
};

class HttpBody {
 public:
  struct Owner {
    std::shared_ptr<const OwnedHead> head, request;
    Direction direction = Direction::to_server;
    u64 transaction = 0;
    Stamp begin;
  };

  // The context and the flow outlive it.
  HttpBody(HttpContext& context, const Flow& flow, Owner owner);

  // Consumes what belongs to the body.
  void add(Bytes& input, const Stamp& stamp);
  // Passes over bytes that were not captured. False if the body's end can then not be found.
  [[nodiscard]] bool skip(u64 count);
  [[nodiscard]] bool ended() const noexcept;
  // Tells what is left, whether it has ended or not.
  void finish();

  [[nodiscard]] std::size_t memory() const noexcept;

 private:
  enum class Framing : u8 { length, chunks, close };

  void choose_framing();
  void choose_coding();
  void decompress(Bytes content);
  void emit(Bytes bytes);
  void tell_message(bool last);

  HttpContext& context_;
  const Flow& flow_;
  Owner owner_;
  Stamp stamp_;
  Framing framing_ = Framing::length;
  u64 left_ = 0;
  Dechunker chunks_;
  std::optional<Inflater> inflater_;
  bool muted_ = false;  // the rest cannot be decompressed
  u64 received_ = 0;    // of the content
  u64 size_ = 0;        // of what it was decoded to
  std::vector<u8> section_;
};

}  // namespace statelane::inputs::capture
