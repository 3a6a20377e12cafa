#include "support/files.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "support/file_error.h"
#include "support/new_file.h"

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

bool write_all(int file, Bytes content) {
  while (!content.empty()) {
    const ssize_t written = ::write(file, content.data(), content.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) content = content.subspan(static_cast<std::size_t>(written));
  }
  return true;
}

// Without O_NONBLOCK, opening a pipe would wait for a writer.
int open_to_read(const fs::path& path) {
  return ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
}

// Throws Error unless `file` is an open regular file.
std::size_t size_of_regular(const Descriptor& file, const fs::path& path) {
  struct stat status {};
  if (file.get() < 0 || ::fstat(file.get(), &status) != 0) fail_to("read", path);
  if (S_ISDIR(status.st_mode)) fail_to("read", path, EISDIR);
  if (!S_ISREG(status.st_mode)) fail_to("read", path, "Not a regular file");
  return static_cast<std::size_t>(status.st_size);
}

}  // namespace

std::vector<u8> read_whole_file(const fs::path& path) {
  const Descriptor file(open_to_read(path));
  std::vector<u8> content(size_of_regular(file, path));
  for (std::size_t done = 0; done < content.size();) {
    const ssize_t count = ::read(file.get(), content.data() + done, content.size() - done);
    if (count < 0 && errno != EINTR) fail_to("read", path);
    if (count == 0) content.resize(done);
    if (count > 0) done += static_cast<std::size_t>(count);
  }
  return content;
}

MappedFile::MappedFile(const fs::path& path) {
  const Descriptor file(open_to_read(path));
  const std::size_t size = size_of_regular(file, path);
  if (size == 0) return;
  const void* data = ::mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file.get(), 0);
  if (data == MAP_FAILED) fail_to("read", path);
  bytes_ = {static_cast<const u8*>(data), size};
}

MappedFile::~MappedFile() {
  if (!bytes_.empty()) ::munmap(const_cast<u8*>(bytes_.data()), bytes_.size());
}

void replace_file(const fs::path& path, Bytes content) {
  if (replaceable(path)) {
    NewFile file(path);
    file.write(0, content);
    file.commit();
    return;
  }
  const Descriptor file(::open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
  if (file.get() < 0 || !write_all(file.get(), content)) fail_to("write", path);
}

}  // namespace statelane
