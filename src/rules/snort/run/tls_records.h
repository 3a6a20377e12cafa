// What `ssl_version` and `ssl_state` ask about.
#pragma once

#include <string_view>

#include "support/bytes.h"

namespace statelane::rules::snort {

// The TlsTraits of the records that the bytes begin with; 0 if they begin with none.
[[nodiscard]] u32 tls_traits_of(std::string_view bytes) noexcept;

}  // namespace statelane::rules::snort
