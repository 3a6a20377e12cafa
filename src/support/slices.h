// Long work, written as one function but done a slice at a time. The function is a coroutine that
// says `co_yield {}` wherever it may be put aside.
#pragma once

#include <coroutine>
#include <exception>
#include <utility>

namespace statelane {

class Slices {
 public:
  struct Pause {};

  // NOLINTBEGIN(readability-identifier-naming,readability-convert-member-functions-to-static)
  struct promise_type {
    std::exception_ptr error;

    Slices get_return_object() { return Slices(Handle::from_promise(*this)); }
    std::suspend_always initial_suspend() noexcept { return {}; }
    std::suspend_always final_suspend() noexcept { return {}; }
    std::suspend_always yield_value(Pause /*pause*/) noexcept { return {}; }
    void return_void() noexcept {}
    void unhandled_exception() noexcept { error = std::current_exception(); }
  };
  // NOLINTEND(readability-identifier-naming,readability-convert-member-functions-to-static)

  Slices() = default;
  Slices(Slices&& other) noexcept : handle_(std::exchange(other.handle_, {})) {}
  Slices& operator=(Slices other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }
  ~Slices() {
    if (handle_) handle_.destroy();
  }

  [[nodiscard]] bool pending() const noexcept { return handle_ && !handle_.done(); }

  // Does the next slice, and says whether more are left.
  bool advance() {
    if (!pending()) return false;
    handle_.resume();
    if (handle_.promise().error) std::rethrow_exception(handle_.promise().error);
    return pending();
  }

  void finish() {
    while (advance()) {
    }
  }

 private:
  using Handle = std::coroutine_handle<promise_type>;
  explicit Slices(Handle handle) : handle_(handle) {}

  Handle handle_;
};

// Loops over cheap items pause when this is true: about every 0.1 ms at 50 ns an item.
[[nodiscard]] constexpr bool ends_slice(std::size_t item) noexcept { return item % 2048 == 2047; }

}  // namespace statelane
