#include "recognize/code/memory.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <system_error>

namespace statelane::recognize {
namespace {

u8* map_pages(std::size_t size) {
  void* pages = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) throw std::bad_alloc();
  return static_cast<u8*>(pages);
}

}  // namespace

CodeMemory::CodeMemory(Bytes code, std::size_t size) : pages_(map_pages(size), Unmap{size}) {
  fill_and_seal(0, code, size);
}

void CodeMemory::Unmap::operator()(u8* pages) const noexcept { munmap(pages, size); }

void CodeMemory::write(std::size_t offset, Bytes code) {
  protect(offset, code.size(), PROT_READ | PROT_WRITE);
  fill_and_seal(offset, code, code.size());
}

void CodeMemory::fill_and_seal(std::size_t offset, Bytes code, std::size_t size) {
  char* const begin = reinterpret_cast<char*>(pages_.get() + offset);
  std::ranges::copy(code, pages_.get() + offset);
  protect(offset, size, PROT_READ | PROT_EXEC);
  __builtin___clear_cache(begin, begin + code.size());
}

void CodeMemory::protect(std::size_t offset, std::size_t size, int access) {
  static const auto kPage = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  const std::size_t before = offset % kPage;
  if (mprotect(pages_.get() + offset - before, before + size, access) == 0) return;
  if (errno == ENOMEM) throw std::bad_alloc();
  throw MachineCodeError("the system denies executable memory (" +
                         std::generic_category().message(errno) +
                         "), which hard-coded and mixed algorithms need; auto does without it");
}

}  // namespace statelane::recognize
