// A match, and the callback that receives it.
#pragma once

#include <compare>
#include <concepts>
#include <cstdint>
#include <memory>
#include <type_traits>

namespace statelane {

struct Match {
  std::uint32_t id = 0;
  std::uint64_t start = 0;  // the leftmost start for this end with Flags::starts, else 0
  std::uint64_t end = 0;    // just past the last byte

  friend auto operator<=>(const Match&, const Match&) = default;
};

enum class Next { proceed, stop };

namespace detail {

// Calls a user's callback, which returns Next or nothing.
template <class Function, class... Arguments>
Next call(Function& function, const Arguments&... arguments) {
  if constexpr (std::is_void_v<decltype(function(arguments...))>) {
    function(arguments...);
    return Next::proceed;
  } else {
    return function(arguments...);
  }
}

// Where matches go. The function returns non-zero to stop the scan. It has the shape of
// Hyperscan's callback, so that the C API costs no second call for each match.
struct Sink {
  using Function = int (*)(unsigned id, unsigned long long start, unsigned long long end,
                           unsigned flags, void* context);
  Function function = nullptr;
  void* context = nullptr;
};

template <std::invocable<const Match&> Function>
Sink sink_of(Function& function) {
  return {[](unsigned id, unsigned long long start, unsigned long long end, unsigned /*flags*/,
             void* context) -> int {
            return call(*static_cast<Function*>(context), Match{id, start, end}) == Next::stop;
          },
          const_cast<void*>(static_cast<const void*>(std::addressof(function)))};
}

}  // namespace detail
}  // namespace statelane
