// Results as bytes, which is how a search puts the work of its threads in order.
#pragma once

#include "search/text_buffer.h"
#include "statelane/search/searcher.h"

namespace statelane::search {

void append_record(const Result& result, TextBuffer& records);
// Reads the first of `records`, and moves past it.
void take_record(std::string_view& records, Result& result);

}  // namespace statelane::search
