// An algorithm's text, `name:key=value,key=value`. The algorithm asks for each parameter that it
// has, and what was given but never asked for is an error. Everything throws AlgorithmError.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "support/bytes.h"

namespace statelane::recognize {

class Parameters {
 public:
  struct Range {
    u32 least = 1;
    u32 most = 1;  // taken as `least`, if an automaton is too small for the rule
    u32 usual = 1;
    std::optional<u32> whole;  // what 100% is, if a share makes sense
    std::string rule;
  };

  explicit Parameters(std::string_view text);

  [[nodiscard]] const std::string& name() const noexcept { return name_; }

  // A key such as "t.bound" falls back on "bound". Shares and `usual` are brought into the range.
  [[nodiscard]] u32 number(const std::string& key, const Range& range);
  // Returns an index.
  [[nodiscard]] std::size_t choice(const std::string& key,
                                   std::span<const std::string_view> choices, std::size_t usual);

  // The text, with every parameter that was asked for.
  [[nodiscard]] std::string finish() const;
  [[noreturn]] void refuse(std::string_view cause) const;

 private:
  struct Setting {
    std::string key;
    std::string value;
    bool used = false;
  };

  const Setting* take(std::string_view key);

  std::string text_;
  std::string name_;
  std::vector<Setting> given_;
  std::vector<Setting> asked_;
};

}  // namespace statelane::recognize
