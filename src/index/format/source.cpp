#include "index/format/source.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "statelane/error.h"

namespace statelane::indexing {

Stamp stamp_of(const struct stat& status) noexcept {
  return {u64(status.st_size),
          u64(status.st_mtim.tv_sec) * 1'000'000'000 + u64(status.st_mtim.tv_nsec)};
}

// Without O_NONBLOCK, opening a pipe would wait for a writer.
Source::Source(const std::string& path)
    : path_(path), file_(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
  if (file_ < 0) fail(std::generic_category().message(errno));
  if (::fstat(file_, &status_) == 0 && S_ISREG(status_.st_mode)) return;
  ::close(file_);
  fail("Not a regular file");
}

Source::~Source() { ::close(file_); }

void Source::fail(const std::string& cause) const {
  throw Error(fmt::format("cannot read {}: {}", path_, cause));
}

void Source::read(u64 offset, std::span<u8> into) const {
  while (!into.empty()) {
    const ssize_t size = ::pread(file_, into.data(), into.size(), off_t(offset));
    if (size == 0) fail("It ends before its stated size");
    if (size < 0 && errno != EINTR) fail(std::generic_category().message(errno));
    if (size < 0) continue;
    into = into.subspan(size);
    offset += size;
  }
}

bool Source::has_changed() const noexcept {
  struct stat now {};
  return ::fstat(file_, &now) != 0 || stamp_of(now) != stamp_of(status_);
}

std::string Source::head(std::size_t count) const {
  std::vector<u8> bytes(std::min<u64>(count, size()));
  read(0, bytes);
  return std::string(text_of(bytes));
}

}  // namespace statelane::indexing
