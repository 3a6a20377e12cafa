#include "inputs/file.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <tuple>

#include "statelane/error.h"
#include "support/machine.h"

namespace statelane::inputs {
namespace {

[[noreturn]] void fail_with_errno() { throw Error(std::generic_category().message(errno)); }

[[noreturn]] void fail_to_keep() {
  throw Error("cannot write a temporary file: " + std::generic_category().message(errno));
}

int open_descriptor(const std::string& path) {
  const int descriptor = path == kStandardInput
                             ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                             : ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY);
  if (descriptor < 0) fail_with_errno();
  return descriptor;
}

}  // namespace

File::File(const std::string& path) : File(open_descriptor(path)) {}

File::File(int descriptor) : descriptor_(descriptor) {
  fstat(descriptor_, &status_);
#ifdef F_SETPIPE_SZ
  // With the usual 64 KiB, the writer would stand still while a part is scanned.
  if (S_ISFIFO(status_.st_mode)) fcntl(descriptor_, F_SETPIPE_SZ, 1 << 20);
#endif
}

File::~File() { close(descriptor_); }

std::unique_ptr<File> File::temporary() {
  std::string path = temporary_folder() + "/statelane-XXXXXX";
  const int descriptor = mkostemp(path.data(), O_CLOEXEC);
  if (descriptor < 0) fail_to_keep();
  unlink(path.c_str());
  return std::unique_ptr<File>(new File(descriptor));
}

void File::append(Bytes bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = write(descriptor_, bytes.data(), bytes.size());
    if (count >= 0) {
      bytes = bytes.subspan(count);
    } else if (errno != EINTR) {
      fail_to_keep();
    }
  }
}

std::size_t File::read(std::span<u8> into) {
  while (true) {
    const ssize_t count = ::read(descriptor_, into.data(), into.size());
    if (count >= 0) return count;
    if (errno == EAGAIN && !regular()) {
      std::ignore = wait(std::chrono::seconds(1));
    } else if (errno != EINTR) {
      fail_with_errno();
    }
  }
}

bool File::wait(std::chrono::milliseconds timeout) {
  pollfd request{descriptor_, POLLIN, 0};
  return regular() || poll(&request, 1, static_cast<int>(timeout.count())) > 0;
}

std::size_t File::read_at(u64 offset, std::span<u8> into) const {
  std::size_t done = 0;
  while (done < into.size()) {
    const ssize_t count = pread(descriptor_, into.data() + done, into.size() - done,
                                static_cast<off_t>(offset + done));
    if (count == 0) break;
    if (count > 0) {
      done += count;
    } else if (errno != EINTR) {
      fail_with_errno();
    }
  }
  return done;
}

u64 File::position() const noexcept { return lseek(descriptor_, 0, SEEK_CUR); }

}  // namespace statelane::inputs
