#include "inputs/archive/decompressor.h"

#include <bzlib.h>
#include <lz4frame.h>
#include <lzma.h>
#include <zstd.h>

#include <algorithm>
#include <new>

#include "inputs/zlib_library.h"
#include "statelane/error.h"

namespace statelane::inputs::archive {
namespace {

struct Libbz2 : SharedLibrary {
  Libbz2() : SharedLibrary(STATELANE_SONAME_BZ2) {}
  STATELANE_FUNCTION(BZ2_bzDecompressInit);
  STATELANE_FUNCTION(BZ2_bzDecompress);
  STATELANE_FUNCTION(BZ2_bzDecompressEnd);
};

struct Liblzma : SharedLibrary {
  Liblzma() : SharedLibrary(STATELANE_SONAME_LZMA) {}
  STATELANE_FUNCTION(lzma_stream_decoder);
  STATELANE_FUNCTION(lzma_alone_decoder);
  STATELANE_FUNCTION(lzma_code);
  STATELANE_FUNCTION(lzma_end);
};

struct Libzstd : SharedLibrary {
  Libzstd() : SharedLibrary(STATELANE_SONAME_ZSTD) {}
  STATELANE_FUNCTION(ZSTD_createDStream);
  STATELANE_FUNCTION(ZSTD_decompressStream);
  STATELANE_FUNCTION(ZSTD_freeDStream);
  STATELANE_FUNCTION(ZSTD_isError);
  STATELANE_FUNCTION(ZSTD_getErrorName);
};

struct Liblz4 : SharedLibrary {
  Liblz4() : SharedLibrary(STATELANE_SONAME_LZ4) {}
  STATELANE_FUNCTION(LZ4F_createDecompressionContext);
  STATELANE_FUNCTION(LZ4F_decompress);
  STATELANE_FUNCTION(LZ4F_freeDecompressionContext);
  STATELANE_FUNCTION(LZ4F_isError);
  STATELANE_FUNCTION(LZ4F_getErrorName);
};

// zlib, libbz2 and liblzma all describe their buffers with the same four fields.
template <class Stream, class Step>
auto run_stream(Stream& stream, Bytes& input, std::span<u8>& room, Step step) {
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<u8*>(input.data()));
  stream.avail_in = static_cast<decltype(stream.avail_in)>(input.size());
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(room.data());
  stream.avail_out = static_cast<decltype(stream.avail_out)>(room.size());
  const auto result = step();
  input = input.last(stream.avail_in);
  room = room.last(stream.avail_out);
  return result;
}

[[noreturn]] void fail_as_damaged(const char* cause = nullptr) {
  throw Error(cause == nullptr ? "is damaged" : std::string("is damaged: ") + cause);
}

class DeflateCodec final : public Codec {
 public:
  explicit DeflateCodec(int window_bits) {
    if (zlib_.inflateInit2(&stream_, window_bits) != Z_OK) throw std::bad_alloc();
  }
  ~DeflateCodec() override { zlib_.inflateEnd(&stream_); }

  bool decode(Bytes& input, std::span<u8>& room) override {
    const int result =
        run_stream(stream_, input, room, [&] { return zlib_.inflate(&stream_, Z_NO_FLUSH); });
    if (result != Z_OK && result != Z_STREAM_END && result != Z_BUF_ERROR) {
      fail_as_damaged(stream_.msg != nullptr ? stream_.msg : zlib_.zError(result));
    }
    return result == Z_STREAM_END;
  }

 private:
  const Zlib& zlib_ = loaded<Zlib>();
  z_stream stream_{};
};

class Bzip2Codec final : public Codec {
 public:
  Bzip2Codec() {
    if (library_.BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc();
  }
  ~Bzip2Codec() override { library_.BZ2_bzDecompressEnd(&stream_); }

  bool decode(Bytes& input, std::span<u8>& room) override {
    const int result =
        run_stream(stream_, input, room, [&] { return library_.BZ2_bzDecompress(&stream_); });
    if (result != BZ_OK && result != BZ_STREAM_END) fail_as_damaged();
    return result == BZ_STREAM_END;
  }

 private:
  const Libbz2& library_ = loaded<Libbz2>();
  bz_stream stream_{};
};

class LzmaCodec final : public Codec {
 public:
  LzmaCodec(bool is_xz, std::string header) : header_(std::move(header)) {
    constexpr u64 kMemoryLimit = u64{1} << 30;  // `xz -9` needs 65 MiB
    const lzma_ret result = is_xz ? library_.lzma_stream_decoder(&stream_, kMemoryLimit, 0)
                                  : library_.lzma_alone_decoder(&stream_, kMemoryLimit);
    if (result != LZMA_OK) throw std::bad_alloc();
  }
  ~LzmaCodec() override { library_.lzma_end(&stream_); }

  bool decode(Bytes& input, std::span<u8>& room) override {
    if (!header_.empty()) {
      Bytes header = bytes_of(header_);
      feed(header, room);
      header_.clear();
    }
    return feed(input, room);
  }

 private:
  bool feed(Bytes& input, std::span<u8>& room) {
    const lzma_ret result =
        run_stream(stream_, input, room, [&] { return library_.lzma_code(&stream_, LZMA_RUN); });
    if (result == LZMA_MEMLIMIT_ERROR || result == LZMA_MEM_ERROR) {
      throw Error("needs too much memory; the limit is 1 GiB");
    }
    if (result != LZMA_OK && result != LZMA_STREAM_END && result != LZMA_BUF_ERROR)
      fail_as_damaged();
    return result == LZMA_STREAM_END;
  }

  const Liblzma& library_ = loaded<Liblzma>();
  lzma_stream stream_ = LZMA_STREAM_INIT;
  std::string header_;
};

class ZstdCodec final : public Codec {
 public:
  ZstdCodec() {
    if (stream_ == nullptr) throw std::bad_alloc();
  }
  ~ZstdCodec() override { library_.ZSTD_freeDStream(stream_); }

  bool decode(Bytes& input, std::span<u8>& room) override {
    // A call that fails does not tell what it wrote, so each call gets no more than one block.
    ZSTD_inBuffer from{input.data(), std::min(input.size(), wanted_), 0};
    ZSTD_outBuffer to{room.data(), room.size(), 0};
    wanted_ = library_.ZSTD_decompressStream(stream_, &to, &from);
    if (library_.ZSTD_isError(wanted_) != 0) {
      throw Error(std::string("cannot be read whole: ") + library_.ZSTD_getErrorName(wanted_));
    }
    input = input.subspan(from.pos);
    room = room.subspan(to.pos);
    return wanted_ == 0;
  }

 private:
  const Libzstd& library_ = loaded<Libzstd>();
  ZSTD_DStream* stream_ = library_.ZSTD_createDStream();
  std::size_t wanted_ = 1;  // the input that the library asked for
};

class Lz4Codec final : public Codec {
 public:
  Lz4Codec() {
    if (library_.LZ4F_createDecompressionContext(&context_, LZ4F_VERSION) != 0)
      throw std::bad_alloc();
  }
  ~Lz4Codec() override { library_.LZ4F_freeDecompressionContext(context_); }

  bool decode(Bytes& input, std::span<u8>& room) override {
    // As for zstd, each call gets no more than one block.
    std::size_t used = std::min(input.size(), wanted_);
    std::size_t made = room.size();
    wanted_ = library_.LZ4F_decompress(context_, room.data(), &made, input.data(), &used, nullptr);
    if (library_.LZ4F_isError(wanted_) != 0) fail_as_damaged(library_.LZ4F_getErrorName(wanted_));
    input = input.subspan(used);
    room = room.subspan(made);
    return wanted_ == 0;
  }

 private:
  const Liblz4& library_ = loaded<Liblz4>();
  LZ4F_dctx* context_ = nullptr;
  std::size_t wanted_ = 1;
};

}  // namespace

std::unique_ptr<Codec> gzip_codec() {
  constexpr int kGzipWrapper = 16;
  return std::make_unique<DeflateCodec>(kGzipWrapper + MAX_WBITS);
}

std::unique_ptr<Codec> deflate_codec() { return std::make_unique<DeflateCodec>(-MAX_WBITS); }

std::unique_ptr<Codec> bzip2_codec() { return std::make_unique<Bzip2Codec>(); }

std::unique_ptr<Codec> xz_codec() { return std::make_unique<LzmaCodec>(true, ""); }

std::unique_ptr<Codec> lzma_codec(std::string header) {
  return std::make_unique<LzmaCodec>(false, std::move(header));
}

std::unique_ptr<Codec> zstd_codec() { return std::make_unique<ZstdCodec>(); }

std::unique_ptr<Codec> lz4_codec() { return std::make_unique<Lz4Codec>(); }

std::size_t Decompressor::read(std::span<u8> into) {
  constexpr std::size_t kMostAtOnce = std::size_t{1} << 30;  // zlib counts in 32 bits
  into = into.first(std::min(into.size(), kMostAtOnce));
  std::span<u8> room = into;
  while (room.size() == into.size() && failure_.empty() && !ended_) step(room);
  if (room.size() == into.size() && !failure_.empty()) throw Error(failure_);
  return into.size() - room.size();
}

void Decompressor::step(std::span<u8>& room) {
  // Output that the codec holds must not wait for more input from a pipe.
  const bool needs_input = !may_hold_output_;
  Bytes input = bytes_of(input_.available(needs_input && left_ != 0 ? 1 : 0).substr(0, left_));
  const std::size_t offered = input.size();
  const std::size_t room_before = room.size();
  try {
    ended_ = codec_->decode(input, room);
  } catch (const Error& error) {
    failure_ = "the " + name_ + " data " + error.what();
  }
  input_.skip(offered - input.size());
  left_ -= offered - input.size();
  may_hold_output_ = room.empty();
  const bool is_stuck = needs_input && input.size() == offered && room.size() == room_before;
  if (is_stuck && !ended_ && failure_.empty()) {
    failure_ = input_.failure().empty() ? "the " + name_ + " data is truncated" : input_.failure();
  }
}

}  // namespace statelane::inputs::archive
