// The linker's --wrap sends this library's calls of operator new and delete here; the rest of the
// process keeps its own. Blocks that other libraries allocate are deleted here too, so a header
// cannot mark the client's blocks: a table lists them. It stays empty, and costs one load a delete,
// unless the client sets a scratch allocator.
#include "hs/runtime/scratch_heap.h"

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <mutex>
#include <new>
#include <optional>
#include <unordered_map>
#include <utility>

#include "hs/runtime/allocators.h"

namespace statelane::hs {

void* real_new(std::size_t size) __asm__("__real__Znwm");
void* real_new(std::size_t size, std::align_val_t align) __asm__("__real__ZnwmSt11align_val_t");
void* real_new_array(std::size_t size) __asm__("__real__Znam");
void* real_new_array(std::size_t size,
                     std::align_val_t align) __asm__("__real__ZnamSt11align_val_t");
void real_delete(void* memory) noexcept __asm__("__real__ZdlPv");
void real_delete(void* memory, std::align_val_t align) noexcept
    __asm__("__real__ZdlPvSt11align_val_t");
void real_delete_array(void* memory) noexcept __asm__("__real__ZdaPv");
void real_delete_array(void* memory, std::align_val_t align) noexcept
    __asm__("__real__ZdaPvSt11align_val_t");

namespace {

constexpr std::align_val_t kUsualAlignment{__STDCPP_DEFAULT_NEW_ALIGNMENT__};

thread_local bool heap_active = false;
thread_local std::ptrdiff_t heap_bytes = 0;

// A block of the client's.
struct Loan {
  void* base;
  std::size_t size;
  hs_free_t release;
};

// Keeps the table's own memory out of the operators that use the table.
template <class T>
struct Unwrapped {
  using value_type = T;

  Unwrapped() = default;
  template <class Other>
  explicit Unwrapped(const Unwrapped<Other>& /*other*/) noexcept {}

  // NOLINTNEXTLINE(bugprone-sizeof-expression): the buckets are pointers
  T* allocate(std::size_t count) { return static_cast<T*>(real_new(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t /*count*/) noexcept {
    real_delete(static_cast<void*>(memory));
  }
  bool operator==(const Unwrapped&) const = default;
};

// It needs no constructor or destructor to run, as a client's static objects may hold scratches.
class Loans {
 public:
  [[nodiscard]] bool empty() const noexcept {
    return table_.load(std::memory_order_relaxed) == nullptr;
  }

  void add(void* memory, const Loan& loan) {
    const std::lock_guard lock(mutex_);
    if (empty()) table_ = new (Unwrapped<Table>().allocate(1)) Table;
    table_.load()->emplace(memory, loan);
  }

  std::optional<Loan> take(void* memory) noexcept {
    const std::lock_guard lock(mutex_);
    if (empty()) return std::nullopt;
    const auto node = table_.load()->extract(memory);
    if (table_.load()->empty()) {
      std::destroy_at(table_.load());
      real_delete(table_.exchange(nullptr));
    }
    return node ? std::optional(node.mapped()) : std::nullopt;
  }

 private:
  using Table = std::unordered_map<void*, Loan, std::hash<void*>, std::equal_to<>,
                                   Unwrapped<std::pair<void* const, Loan>>>;

  std::mutex mutex_;
  std::atomic<Table*> table_ = nullptr;
};

constinit Loans loans;

void* borrow(std::size_t size, std::align_val_t align) {
  // The client's blocks are checked to lie at multiples of 8.
  const std::size_t step = std::max<std::size_t>(static_cast<std::size_t>(align), 16);
  if (size > SIZE_MAX - step) throw std::bad_alloc();
  const std::size_t total = size + step - 8;
  const Allocator& allocator = allocator_for(Use::scratch);
  Block block(allocator.allocate(total), Release{Use::scratch});
  if (!block || !is_aligned(block.get())) throw std::bad_alloc();
  void* memory = block.get();
  std::size_t space = total;
  std::align(step, size, memory, space);
  loans.add(memory, {block.get(), total, allocator.release});
  static_cast<void>(block.release());
  heap_bytes += static_cast<std::ptrdiff_t>(total);
  return memory;
}

// Returns false if the block is not the client's.
bool give_back(void* memory) noexcept {
  if (loans.empty()) return false;
  const std::optional<Loan> loan = loans.take(memory);
  if (!loan) return false;
  loan->release(loan->base);
  heap_bytes -= static_cast<std::ptrdiff_t>(loan->size);
  return true;
}

}  // namespace

ScratchHeap::ScratchHeap() noexcept
    : was_active_(std::exchange(heap_active, allocator_for(Use::scratch).allocate != std::malloc)),
      start_(heap_bytes) {}

ScratchHeap::~ScratchHeap() { heap_active = was_active_; }

std::ptrdiff_t ScratchHeap::growth() const noexcept { return heap_bytes - start_; }

// The linker looks for these names: `__wrap_`, then the operator's mangled name.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" {

void* __wrap__Znwm(std::size_t size) {
  return heap_active ? borrow(size, kUsualAlignment) : real_new(size);
}
void* __wrap__Znam(std::size_t size) {
  return heap_active ? borrow(size, kUsualAlignment) : real_new_array(size);
}
void* __wrap__ZnwmSt11align_val_t(std::size_t size, std::align_val_t align) {
  return heap_active ? borrow(size, align) : real_new(size, align);
}
void* __wrap__ZnamSt11align_val_t(std::size_t size, std::align_val_t align) {
  return heap_active ? borrow(size, align) : real_new_array(size, align);
}

void __wrap__ZdlPv(void* memory) noexcept {
  if (!give_back(memory)) real_delete(memory);
}
void __wrap__ZdaPv(void* memory) noexcept {
  if (!give_back(memory)) real_delete_array(memory);
}
void __wrap__ZdlPvSt11align_val_t(void* memory, std::align_val_t align) noexcept {
  if (!give_back(memory)) real_delete(memory, align);
}
void __wrap__ZdaPvSt11align_val_t(void* memory, std::align_val_t align) noexcept {
  if (!give_back(memory)) real_delete_array(memory, align);
}

void __wrap__ZdlPvm(void* memory, std::size_t /*size*/) noexcept { __wrap__ZdlPv(memory); }
void __wrap__ZdaPvm(void* memory, std::size_t /*size*/) noexcept { __wrap__ZdaPv(memory); }
void __wrap__ZdlPvmSt11align_val_t(void* memory, std::size_t /*size*/,
                                   std::align_val_t align) noexcept {
  __wrap__ZdlPvSt11align_val_t(memory, align);
}
void __wrap__ZdaPvmSt11align_val_t(void* memory, std::size_t /*size*/,
                                   std::align_val_t align) noexcept {
  __wrap__ZdaPvSt11align_val_t(memory, align);
}

}  // extern "C"
// NOLINTEND(readability-identifier-naming)

}  // namespace statelane::hs
