#include "index/build/documents.h"

#include <fcntl.h>
#include <unistd.h>

#include <utility>

#include "support/file_error.h"
#include "support/machine.h"

namespace statelane::indexing {

void Spool::create() {
  std::string path = temporary_folder() + "/statelane-XXXXXX";
  const int file = ::mkostemp(path.data(), O_CLOEXEC);
  if (file < 0) fail_to("write a temporary file in", temporary_folder());
  writer_.reset(::fdopen(file, "w"));
  source_.emplace(path);
  ::unlink(path.c_str());
  if (!writer_) throw std::bad_alloc();
}

u64 Spool::append(Bytes bytes) {
  if (!writer_) create();
  if (!bytes.empty() && std::fwrite(bytes.data(), bytes.size(), 1, writer_.get()) != 1)
    fail_to("write a temporary file in", temporary_folder());
  return std::exchange(size_, size_ + bytes.size());
}

void Spool::flush() {
  if (writer_ && std::fflush(writer_.get()) != 0)
    fail_to("write a temporary file in", temporary_folder());
}

std::string_view encoding_that_hides_text(const Source& file) {
  const std::string head = file.head(8);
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
