#include "support/files.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <optional>
#include <system_error>

#include "statelane/error.h"

namespace statelane {
namespace {

namespace fs = std::filesystem;

// Closes a file on the way out.
class Descriptor {
 public:
  // Takes the result of open().
  explicit Descriptor(int number) noexcept : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (number_ >= 0) ::close(number_);
  }

  [[nodiscard]] int get() const noexcept { return number_; }

 private:
  int number_;
};

[[noreturn]] void fail(std::string_view verb, const fs::path& path, std::string_view cause) {
  throw Error(fmt::format("cannot {} {}: {}", verb, path.string(), cause));
}

[[noreturn]] void fail(std::string_view verb, const fs::path& path, int code = errno) {
  fail(verb, path, std::generic_category().message(code));
}

bool write_all(int file, Bytes content) {
  while (!content.empty()) {
    const ssize_t written = ::write(file, content.data(), content.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) content = content.subspan(static_cast<std::size_t>(written));
  }
  return true;
}

// Where the links from `path` end, even if nothing is there yet. Nothing if they lead to a file
// that is already open, as /dev/stdout does: its holder would never see a renamed one.
std::optional<fs::path> follow_links(const fs::path& path) {
  constexpr int kMaxLinks = 40;
  fs::path target = path;
  std::error_code error;
  for (int links = 0; fs::is_symlink(target, error); ++links) {
    if (links == kMaxLinks) fail("write", path, ELOOP);
    const fs::path folder = fs::canonical(fs::absolute(target).parent_path(), error);
    if (folder.native().starts_with("/proc/")) return std::nullopt;
    target = folder / fs::read_symlink(target, error);
    if (error) fail("write", path, error.value());
  }
  return target;
}

// Opens a new file in `folder`, and sets `name`. Unlike mkstemp(), it lets the umask decide.
int create_temporary(const fs::path& folder, fs::path& name) {
  static std::atomic<unsigned> serial;
  while (true) {
    name = folder / fmt::format(".statelane-{}-{}.tmp", ::getpid(), serial++);
    const int file = ::open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file >= 0 || errno != EEXIST) return file;
  }
}

}  // namespace

MappedFile::MappedFile(const fs::path& path) {
  // Without O_NONBLOCK, opening a pipe would wait for a writer.
  const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  struct stat status {};
  if (file.get() < 0 || ::fstat(file.get(), &status) != 0) fail("read", path);
  if (S_ISDIR(status.st_mode)) fail("read", path, EISDIR);
  if (!S_ISREG(status.st_mode)) fail("read", path, "Not a regular file");
  const auto size = static_cast<std::size_t>(status.st_size);
  if (size == 0) return;
  const void* data = ::mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file.get(), 0);
  if (data == MAP_FAILED) fail("read", path);
  bytes_ = {static_cast<const u8*>(data), size};
}

MappedFile::~MappedFile() {
  if (!bytes_.empty()) ::munmap(const_cast<u8*>(bytes_.data()), bytes_.size());
}

void replace_file(const fs::path& path, Bytes content) {
  const std::optional<fs::path> target = follow_links(path);
  struct stat old {};
  const bool exists = ::stat(path.c_str(), &old) == 0;
  if (!target || (exists && !S_ISREG(old.st_mode))) {
    const Descriptor file(::open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
    if (file.get() < 0 || !write_all(file.get(), content)) fail("write", path);
    return;
  }

  fs::path temporary;
  const Descriptor file(create_temporary(target->parent_path(), temporary));
  if (file.get() < 0) fail("write", path);
  // Some file systems have no permissions to keep, which is no reason to fail.
  if (exists) ::fchmod(file.get(), old.st_mode & 0777);
  if (!write_all(file.get(), content) || ::fsync(file.get()) != 0 ||
      ::rename(temporary.c_str(), target->c_str()) != 0) {
    const int cause = errno;
    ::unlink(temporary.c_str());
    fail("write", path, cause);
  }
}

}  // namespace statelane
