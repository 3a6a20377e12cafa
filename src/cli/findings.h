// Writes the verdicts of conditional rules as lines of text or of JSON.
#pragma once

#include "cli/style.h"
#include "search/results.h"

namespace statelane::cli {

// A verdict that has a one-line alert is written as that.
void append_finding(const search::Finding& finding, const Style& style, search::TextBuffer& text);

}  // namespace statelane::cli
