// Has libhtp normalise the target of an HTTP request.
#pragma once

#include <memory>
#include <string>
#include <string_view>

struct htp_cfg_t;

namespace statelane::inputs::capture {

struct Uri {
  std::string path_and_query;
  std::string host;  // if the target names one
};

class UriNormalizer {
 public:
  // Whether normalising would give the target itself, as it does for most.
  [[nodiscard]] static bool is_normal(std::string_view target) noexcept;
  // `line` is a request's first, without its line break.
  [[nodiscard]] Uri normalize(std::string_view line) const;

 private:
  // The first call of normalize() makes it, so most captures never load libhtp.
  mutable std::unique_ptr<htp_cfg_t, void (*)(htp_cfg_t*)> config_{nullptr, nullptr};
};

}  // namespace statelane::inputs::capture
