#include "bench/products/index/fm_index.h"

#include <memory>
#include <sdsl/suffix_arrays.hpp>

namespace statelane::bench {

FmIndex make_fm_index(const std::string& text) {
  const auto index = std::make_shared<sdsl::csa_wt<>>();
  sdsl::construct_im(*index, text, 1);
  return {[index](std::string_view string) {
            const auto* bytes = reinterpret_cast<const unsigned char*>(string.data());
            return sdsl::count(*index, bytes, bytes + string.size());
          },
          sdsl::size_in_bytes(*index)};
}

}  // namespace statelane::bench
