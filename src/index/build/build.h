// The build behind build_index(), which can also index a file as several documents.
#pragma once

#include "index/build/documents.h"
#include "statelane/index/build.h"

namespace statelane::indexing {

// As build_index(). With no `splitter`, each file is one document.
IndexReport build(const std::vector<std::string>& files, const std::string& output,
                  const IndexOptions& options, const Splitter& splitter);

}  // namespace statelane::indexing
