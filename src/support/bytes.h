// Short names for the integer types, and unaligned loads.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>
#include <vector>

namespace statelane {

static_assert(std::endian::native == std::endian::little, "stored formats are little-endian");

using u8 = std::uint8_t;
using u16 = std::uint16_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using Bytes = std::span<const u8>;

// A multiplier that spreads a number over the high bits of the product.
inline constexpr u64 kGoldenRatio = 0x9E3779B97F4A7C15;

template <class T>
[[nodiscard]] inline T load(const void* from) noexcept {
  T value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

[[nodiscard]] inline Bytes bytes_of(std::string_view text) noexcept {
  return {reinterpret_cast<const u8*>(text.data()), text.size()};
}

[[nodiscard]] inline std::string_view text_of(Bytes bytes) noexcept {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

[[nodiscard]] constexpr bool is_letter(u8 byte) noexcept {
  return static_cast<u8>((byte | 0x20) - 'a') < 26;
}

[[nodiscard]] constexpr u8 to_lower(u8 byte) noexcept {
  return is_letter(byte) ? byte | 0x20 : byte;
}

// `a - b`, or 0 if that would be negative.
[[nodiscard]] constexpr u64 less_or_zero(u64 a, u64 b) noexcept { return a > b ? a - b : 0; }

// Gives back the memory of a scratch list that some rare input blew up.
template <class T>
void release_if_large(std::vector<T>& list) noexcept {
  if (list.capacity() > (std::size_t{4} << 20) / sizeof(T)) [[unlikely]]
    list = std::vector<T>();
}

// The heap bytes that some vectors hold.
template <class... T>
[[nodiscard]] std::size_t memory_of(const std::vector<T>&... vectors) noexcept {
  return ((vectors.capacity() * sizeof(T)) + ...);  // NOLINT(bugprone-sizeof-expression)
}

}  // namespace statelane
