// A database as it lies in memory or in a file: one flat, pointer-free block that is never
// written and works at any address that is a multiple of 8.
#pragma once

#include <vector>

#include "scan/database/format.h"
#include "statelane/database.h"
#include "support/bytes.h"
#include "syntax/tree.h"

namespace statelane::scan {

// Throws PatternError.
[[nodiscard]] std::vector<u8> compile_image(const std::vector<Pattern>& patterns,
                                            const CompileOptions& options);

// A view of the block, cheap to make and to copy.
class Image {
 public:
  // `data` is a block that compile_image() made or that check() accepted.
  explicit Image(const void* data) noexcept : data_(static_cast<const u8*>(data)) {}
  // Reads all of `bytes`. Throws FormatError.
  static Image check(Bytes bytes);

  [[nodiscard]] Bytes bytes() const noexcept { return {data_, header().size}; }
  // Of the content: equal for equal databases, wherever they lie.
  [[nodiscard]] u64 hash() const noexcept { return header().hash; }
  // The number of patterns.
  [[nodiscard]] u32 size() const noexcept { return static_cast<u32>(rules().size()); }
  // Its id is always set.
  [[nodiscard]] Pattern pattern(u32 index) const;
  [[nodiscard]] bool can_stream() const noexcept { return header().cannot_stream == kNone; }
  // Throws PatternError for the first pattern that cannot.
  void require_streams() const;

  [[nodiscard]] const Header& header() const noexcept {
    return *reinterpret_cast<const Header*>(data_);
  }
  [[nodiscard]] std::span<const Rule> rules() const noexcept {
    return section<Rule>(Section::rules);
  }
  [[nodiscard]] const Extra& extra(const Rule& rule) const noexcept {
    return section<Extra>(Section::extras)[rule.extra];
  }
  [[nodiscard]] syntax::Trees trees() const noexcept {
    return {section<syntax::Node>(Section::nodes), section<u8>(Section::text),
            section<ByteSet>(Section::sets), section<syntax::CodeRange>(Section::ranges)};
  }
  [[nodiscard]] u32 first_node(u32 rule) const noexcept {
    return rule == 0 ? 0 : rules()[rule - 1].root + 1;
  }
  [[nodiscard]] const syntax::Node& root(u32 rule) const noexcept {
    return section<syntax::Node>(Section::nodes)[rules()[rule].root];
  }

  template <class T>
  [[nodiscard]] std::span<const T> section(Section which) const noexcept {
    const Extent& extent = header().sections[static_cast<std::size_t>(which)];
    return {reinterpret_cast<const T*>(data_ + extent.at), extent.size / sizeof(T)};
  }

 private:
  const u8* data_;
};

}  // namespace statelane::scan
