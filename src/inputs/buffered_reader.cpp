#include "inputs/buffered_reader.h"

#include <algorithm>

#include "statelane/error.h"

namespace statelane::inputs {

void BufferedReader::fill(std::size_t least) {
  constexpr std::size_t kReadSize = std::size_t{64} << 10;
  if (ended_) return;
  std::memmove(buffer_.data(), buffer_.data() + begin_, end_ - begin_);
  end_ -= begin_;
  begin_ = 0;
  while (end_ < least && !ended_) {
    if (buffer_.size() < end_ + kReadSize) buffer_.resize(end_ + kReadSize);
    std::size_t count = 0;
    try {
      count = source_.read({reinterpret_cast<u8*>(buffer_.data()) + end_, kReadSize});
    } catch (const Error& error) {
      failure_ = error.what();
    }
    end_ += count;
    ended_ = count == 0;
  }
}

std::size_t BufferedReader::read(std::span<u8> into) {
  const Bytes bytes = bytes_of(available().substr(0, into.size()));
  if (bytes.empty() && !failure_.empty()) throw Error(failure_);
  std::ranges::copy(bytes, into.begin());
  skip(bytes.size());
  return bytes.size();
}

}  // namespace statelane::inputs
