// Decompresses one stream, with the library of its format.
//
// libarchive has filters for most of these formats, but they do not tell where a stream ends, so
// the bytes after it would be lost. They also drop the last 64 KiB before a cut, which is all of a
// small file, and they do not check the CRC of gzip.
#pragma once

#include <memory>
#include <string>

#include "inputs/buffered_reader.h"
#include "inputs/limited_reader.h"

namespace statelane::inputs::archive {

// The state of one library's decoder.
class Codec {
 public:
  Codec() = default;
  Codec(const Codec&) = delete;
  Codec& operator=(const Codec&) = delete;
  virtual ~Codec() = default;

  // Moves `input` and `room` past the bytes that it used, and returns true at the stream's end. It
  // throws Error, whose text follows the name of the data, as in "is damaged".
  virtual bool decode(Bytes& input, std::span<u8>& room) = 0;
};

// Each throws Error if its library is missing.
[[nodiscard]] std::unique_ptr<Codec> gzip_codec();
[[nodiscard]] std::unique_ptr<Codec> deflate_codec();  // with no header and no checksum
[[nodiscard]] std::unique_ptr<Codec> bzip2_codec();
[[nodiscard]] std::unique_ptr<Codec> xz_codec();
// `header` is the first 13 bytes of a .lzma file, if they do not come with the input.
[[nodiscard]] std::unique_ptr<Codec> lzma_codec(std::string header = {});
[[nodiscard]] std::unique_ptr<Codec> zstd_codec();
[[nodiscard]] std::unique_ptr<Codec> lz4_codec();

// It gives all that a damaged stream holds before the damage, and then throws. It consumes no byte
// after the stream's end.
class Decompressor final : public Reader {
 public:
  // `input` outlives it. `name` is for messages, as in "gzip". The stream has at most `limit`
  // bytes.
  Decompressor(BufferedReader& input, std::unique_ptr<Codec> codec, std::string_view name,
               u64 limit = LimitedReader::kNoLimit)
      : input_(input), codec_(std::move(codec)), name_(name), left_(limit) {}

  [[nodiscard]] std::size_t read(std::span<u8> into) override;
  [[nodiscard]] bool wait(std::chrono::milliseconds timeout) override {
    return may_hold_output_ || ended_ || !failure_.empty() || input_.wait(timeout);
  }

 private:
  void step(std::span<u8>& room);

  BufferedReader& input_;
  std::unique_ptr<Codec> codec_;
  std::string name_;
  u64 left_;
  bool may_hold_output_ = false;  // the codec filled all the room that it had
  bool ended_ = false;
  std::string failure_;
};

}  // namespace statelane::inputs::archive
