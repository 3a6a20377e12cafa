#include "search/pipe_reader.h"

#include <algorithm>
#include <array>

#include "support/heartbeat.h"

namespace statelane::search {

std::size_t PipeReader::read(std::span<u8> into) {
  const std::size_t count = std::min(into.size(), ahead().size());
  if (count == 0) return read_source(into);
  std::copy_n(ahead().data(), count, into.data());
  given_ += count;
  return count;
}

bool PipeReader::wait(std::chrono::milliseconds timeout) {
  return !ahead().empty() || wait_ahead(timeout);
}

bool PipeReader::read_ahead() {
  std::array<u8, 1 << 16> block;
  const std::size_t count = read_source(block);
  ahead_ += text_of({block.data(), count});
  return count != 0;
}

bool PipeReader::wait_ahead(std::chrono::milliseconds timeout) {
  return ended_ || is_interrupted() || source_->wait(timeout);
}

std::size_t PipeReader::read_source(std::span<u8> into) {
  // A signal may go to another thread than this one, so the flag is polled.
  constexpr std::chrono::milliseconds kPoll{100};
  // No pipe holds more. A writer that never pauses must not keep an interrupted search going.
  constexpr std::size_t kPipeSize = std::size_t{1} << 20;
  while (!wait_ahead(kPoll)) heartbeat();
  const bool interrupted = is_interrupted();
  ended_ = ended_ || (interrupted && (read_since_interrupt_ >= kPipeSize || !source_->wait({})));
  const std::size_t count = ended_ ? 0 : source_->read(into);
  if (interrupted) read_since_interrupt_ += count;
  ended_ = count == 0;
  return count;
}

}  // namespace statelane::search
