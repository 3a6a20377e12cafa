#include "index/build/new_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <random>

#include "statelane/error.h"

namespace statelane::indexing {

NewFile::NewFile(const std::string& path) : path_(path) {
  std::error_code error;
  std::filesystem::path target = std::filesystem::weakly_canonical(path, error);
  if (error) target = path;
  const std::string folder = target.has_parent_path() ? target.parent_path().string() : ".";
  target_ = target;
  temporary_ = fmt::format("{}/.statelane-{}-{}.tmp", folder, ::getpid(), std::random_device()());
  // A nameless file is given its name through /proc.
  if (::access("/proc/self/fd", X_OK) == 0)
    file_ = ::open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
  if (file_ < 0) {
    file_ = ::open(temporary_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
    if (file_ < 0) fail();
    named_ = true;
  }
  // An index holds the documents' text, so it must stay as private as it was made.
  struct stat old {};
  if (::stat(target_.c_str(), &old) == 0) ::fchmod(file_, old.st_mode & 0777);
}

NewFile::~NewFile() {
  ::close(file_);
  if (named_) ::unlink(temporary_.c_str());
}

void NewFile::fail() const {
  throw Error(fmt::format("cannot write {}: {}", path_, std::generic_category().message(errno)));
}

void NewFile::write(u64 offset, Bytes bytes) {
  while (!bytes.empty()) {
    const ssize_t size = ::pwrite(file_, bytes.data(), bytes.size(), off_t(offset));
    if (size < 0 && errno != EINTR) fail();
    if (size < 0) continue;
    bytes = bytes.subspan(size);
    offset += size;
  }
}

void NewFile::commit() {
  if (::fsync(file_) != 0) fail();
  if (!named_) {
    const std::string self = fmt::format("/proc/self/fd/{}", file_);
    if (::linkat(AT_FDCWD, self.c_str(), AT_FDCWD, temporary_.c_str(), AT_SYMLINK_FOLLOW) != 0)
      fail();
    named_ = true;
  }
  if (::rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  named_ = false;
}

}  // namespace statelane::indexing
