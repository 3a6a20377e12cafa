#include "inputs/capture/spool.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <string>
#include <system_error>

#include "statelane/error.h"
#include "support/machine.h"

namespace statelane::inputs::capture {
namespace {

[[noreturn]] void fail(int code) {
  throw Error("cannot keep the capture's open streams in " + temporary_folder() + ": " +
              std::generic_category().message(code));
}

// Repeats pread() or pwrite() until all bytes have passed.
template <class Byte, class Call>
void transfer(int descriptor, u64 place, std::span<Byte> bytes, Call call) {
  while (!bytes.empty()) {
    const ssize_t count = call(descriptor, bytes.data(), bytes.size(), static_cast<off_t>(place));
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) fail(count < 0 ? errno : EIO);
    bytes = bytes.subspan(count);
    place += count;
  }
}

}  // namespace

SpillFile::SpillFile() {
  std::string path = temporary_folder() + "/statelane-XXXXXX";
  descriptor_ = mkostemp(path.data(), O_CLOEXEC);
  if (descriptor_ < 0) fail(errno);
  unlink(path.c_str());
}

SpillFile::~SpillFile() { close(descriptor_); }

u64 SpillFile::append(Bytes bytes) {
  transfer(descriptor_, size_, bytes, pwrite);
  size_ += bytes.size();
  return size_ - bytes.size();
}

void SpillFile::read(u64 place, std::span<u8> into) const {
  transfer(descriptor_, place, into, pread);
}

// Where it fails, the space is given back only when the file is closed.
void SpillFile::release([[maybe_unused]] u64 place, [[maybe_unused]] u64 size) const noexcept {
#ifdef FALLOC_FL_PUNCH_HOLE
  fallocate(descriptor_, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, static_cast<off_t>(place),
            static_cast<off_t>(size));
#endif
}

Spool::~Spool() {
  for (const Extent& extent : extents_) file_->release(extent.place, extent.size);
}

void Spool::spill(const std::shared_ptr<SpillFile>& file) {
  if (tail_.empty()) return;
  file_ = file;
  extents_.push_back({spilled_, file->append(tail_), tail_.size()});
  spilled_ += tail_.size();
  tail_ = std::vector<u8>();
}

void Spool::read(u64 offset, std::span<u8> into) const {
  while (!into.empty() && offset < spilled_) {
    const Extent& extent = *std::prev(
        std::upper_bound(extents_.begin(), extents_.end(), offset,
                         [](u64 wanted, const Extent& other) { return wanted < other.offset; }));
    const u64 skipped = offset - extent.offset;
    const std::size_t count = std::min<u64>(into.size(), extent.size - skipped);
    file_->read(extent.place + skipped, into.first(count));
    into = into.subspan(count);
    offset += count;
  }
  if (!into.empty()) std::memcpy(into.data(), tail_.data() + (offset - spilled_), into.size());
}

}  // namespace statelane::inputs::capture
