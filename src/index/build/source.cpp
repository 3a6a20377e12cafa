#include "index/build/source.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "statelane/error.h"

namespace statelane::indexing {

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

std::string Source::head() const {
  std::array<u8, 8> room{};
  const std::span<u8> bytes(room.data(), std::min<u64>(room.size(), status_.st_size));
  read(0, bytes);
  return std::string(text_of(bytes));
}

std::string_view disguise_of(std::string_view head) noexcept {
  for (const std::string_view mark : {"\xFF\xFE", "\xFE\xFF"}) {
    if (head.starts_with(mark)) return "UTF-16";
  }
  const auto zeros_at = [&](std::size_t parity) {
    for (std::size_t at = 0; at < head.size(); ++at) {
      if (at % 2 == parity ? head[at] != 0 : head[at] < '\t') return false;
    }
    return head.size() == 8;
  };
  if (zeros_at(0) || zeros_at(1)) return "UTF-16";
  for (const std::string_view magic :
       {"\x1F\x8B\x08", "\x28\xB5\x2F\xFD", "\3757zXZ", "BZh91AY", "PK\x03\x04"}) {
    if (head.starts_with(magic)) return "compressed";
  }
  return {};
}

}  // namespace statelane::indexing
