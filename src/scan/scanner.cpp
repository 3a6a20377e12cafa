#include "statelane/scanner.h"

#include <algorithm>
#include <utility>

#include "scan/access.h"
#include "support/in_use.h"

namespace statelane {
namespace {

constexpr const char* kInUse = "the scanner is in use";

scan::StreamState& state_of(Stream& stream, scan::Image image) {
  if (scan::Access::image(scan::Access::database(stream)).hash() != image.hash()) {
    throw Error("the stream is of another database");
  }
  return scan::Access::state(stream);
}

}  // namespace

using scan::Access;

Scanner::Scanner(Database database, std::unique_ptr<scan::Engine> engine)
    : database_(std::move(database)), engine_(std::move(engine)) {}

Scanner::Scanner(Database database, const ScannerOptions& options)
    : Scanner(Access::scanner(std::move(database), {.learn = options.learn, .share_plans = true})) {
}

Scanner Access::scanner(Database database, const Tuning& tuning) {
  auto engine = std::make_unique<Engine>(image(database), tuning,
                                         tuning.share_plans ? shared_plan(database) : nullptr);
  return {std::move(database), std::move(engine)};
}

Scanner::Scanner(Scanner&& other) noexcept = default;
Scanner& Scanner::operator=(Scanner&& other) noexcept = default;
Scanner::~Scanner() = default;

std::size_t Scanner::memory() const noexcept { return engine_->memory(); }

Next Scanner::scan_block(std::string_view block, detail::Sink sink) {
  const InUse in_use(in_use_, kInUse);
  return engine_->scan(Access::image(database_), bytes_of(block), sink);
}

Next Scanner::scan_pieces(std::span<const std::string_view> pieces, detail::Sink sink) {
  const InUse in_use(in_use_, kInUse);
  std::vector<Bytes> all(pieces.size());
  std::transform(pieces.begin(), pieces.end(), all.begin(), bytes_of);
  return engine_->scan_vectored(Access::image(database_), all, sink);
}

Next Scanner::scan_blocks(std::span<const std::string_view> blocks, std::size_t& index,
                          detail::Sink sink) {
  const InUse in_use(in_use_, kInUse);
  const scan::Image image = Access::image(database_);
  std::exception_ptr limit;
  for (index = 0; index < blocks.size(); ++index) {
    // Short blocks that lie apart would each begin with a miss.
    if (index + 2 < blocks.size()) __builtin_prefetch(blocks[index + 2].data());
    try {
      if (engine_->scan(image, bytes_of(blocks[index]), sink) == Next::stop) return Next::stop;
    } catch (const LimitError&) {
      if (!limit) limit = std::current_exception();
    }
  }
  if (limit) std::rethrow_exception(limit);
  return Next::proceed;
}

Next Scanner::write_piece(Stream& stream, std::string_view piece, detail::Sink sink) {
  const InUse in_use(in_use_, kInUse);
  const scan::Image image = Access::image(database_);
  return engine_->write(image, state_of(stream, image), bytes_of(piece), sink);
}

Next Scanner::close_stream(Stream& stream, detail::Sink sink) {
  const InUse in_use(in_use_, kInUse);
  const scan::Image image = Access::image(database_);
  return engine_->close(image, state_of(stream, image), sink);
}

}  // namespace statelane
