#include "support/new_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <random>

#include "support/file_error.h"

namespace statelane {

namespace fs = std::filesystem;

std::optional<fs::path> replaceable(const fs::path& path) {
  constexpr int kMaxLinks = 40;
  fs::path target = path;
  std::error_code error;
  for (int links = 0; fs::is_symlink(target, error); ++links) {
    if (links == kMaxLinks) fail_to("write", path, ELOOP);
    const fs::path folder = fs::canonical(fs::absolute(target).parent_path(), error);
    if (folder.native().starts_with("/proc/")) return std::nullopt;
    target = folder / fs::read_symlink(target, error);
    if (error) fail_to("write", path, error.value());
  }
  if (fs::exists(target, error) && !fs::is_regular_file(target, error)) return std::nullopt;
  return target;
}

NewFile::NewFile(const fs::path& path) : path_(path) {
  const std::optional<fs::path> target = replaceable(path);
  if (!target) fail_to("write", path, "Not a regular file");
  target_ = *target;
  const fs::path folder = target_.has_parent_path() ? target_.parent_path() : ".";
  temporary_ = folder / fmt::format(".statelane-{}-{}.tmp", ::getpid(), std::random_device()());
  // A nameless file is given its name through /proc.
  if (::access("/proc/self/fd", X_OK) == 0)
    file_ = ::open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
  if (file_ < 0) {
    file_ = ::open(temporary_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
    if (file_ < 0) fail_to("write", path_);
    named_ = true;
  }
  // Some file systems have no permissions to keep, which is no reason to fail.
  struct stat old {};
  if (::stat(target_.c_str(), &old) == 0) ::fchmod(file_, old.st_mode & 0777);
}

NewFile::~NewFile() {
  ::close(file_);
  if (named_) ::unlink(temporary_.c_str());
}

void NewFile::write(u64 offset, Bytes bytes) {
  while (!bytes.empty()) {
    const ssize_t size = ::pwrite(file_, bytes.data(), bytes.size(), off_t(offset));
    if (size < 0 && errno != EINTR) fail_to("write", path_);
    if (size < 0) continue;
    bytes = bytes.subspan(size);
    offset += size;
  }
}

void NewFile::commit() {
  if (::fsync(file_) != 0) fail_to("write", path_);
  if (!named_) {
    const std::string self = fmt::format("/proc/self/fd/{}", file_);
    if (::linkat(AT_FDCWD, self.c_str(), AT_FDCWD, temporary_.c_str(), AT_SYMLINK_FOLLOW) != 0)
      fail_to("write", path_);
    named_ = true;
  }
  if (::rename(temporary_.c_str(), target_.c_str()) != 0) fail_to("write", path_);
  named_ = false;
}

}  // namespace statelane
