// Pages of machine code. Each is executable or writable, never both, and has no second mapping.
#pragma once

#include "recognize/code/emitter.h"

namespace statelane::recognize {

class CodeMemory {
 public:
  // `size` is at least that of `code`, which goes at its start, and is not 0. Throws
  // MachineCodeError if the system denies executable memory.
  CodeMemory(Bytes code, std::size_t size);

  [[nodiscard]] Bytes bytes(std::size_t offset, std::size_t size) const noexcept {
    return {pages_.get() + offset, size};
  }
  [[nodiscard]] Block block(std::size_t offset) const noexcept {
    return reinterpret_cast<Block>(pages_.get() + offset);
  }

  // It costs two system calls.
  void write(std::size_t offset, Bytes code);

 private:
  struct Unmap {
    void operator()(u8* pages) const noexcept;
    std::size_t size;
  };

  void protect(std::size_t offset, std::size_t size, int access);
  void fill_and_seal(std::size_t offset, Bytes code, std::size_t size);

  std::unique_ptr<u8, Unmap> pages_;
};

}  // namespace statelane::recognize
