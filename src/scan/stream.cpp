#include "statelane/stream.h"

#include <utility>

#include "scan/access.h"

namespace statelane {
namespace {

using scan::Access;
using scan::StreamState;

StreamState* new_state(scan::Image image) {
  image.require_streams();
  return StreamState::create(image, ::operator new(StreamState::size_for(image)));
}

}  // namespace

Stream::Stream(Database database)
    : database_(std::move(database)), state_(new_state(Access::image(database_))) {}

Stream::Stream(const Stream& other) : Stream(other.database_) {
  state_->assign(Access::image(database_), *other.state_);
}

Stream::Stream(Stream&& other) noexcept
    : database_(std::move(other.database_)), state_(std::exchange(other.state_, nullptr)) {}

Stream& Stream::operator=(Stream other) noexcept {
  std::swap(database_, other.database_);
  std::swap(state_, other.state_);
  return *this;
}

Stream::~Stream() {
  if (state_ == nullptr) return;
  std::destroy_at(state_);
  ::operator delete(state_);
}

std::uint64_t Stream::offset() const noexcept { return state_->offset(); }

void Stream::reset() noexcept { state_->reset(Access::image(database_)); }

std::size_t Stream::memory() const noexcept { return state_->memory(Access::image(database_)); }

std::string Stream::compress() const {
  return std::string(text_of(state_->compress(Access::image(database_))));
}

Stream Stream::expand(Database database, std::string_view compressed) {
  Stream stream(std::move(database));
  stream.state_->expand(Access::image(stream.database_), bytes_of(compressed));
  return stream;
}

}  // namespace statelane
