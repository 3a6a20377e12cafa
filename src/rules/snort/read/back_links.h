// Where the search through a rule's steps goes back to.
#pragma once

#include <vector>

#include "rules/snort/rule.h"

namespace statelane::rules::snort {

// A step that fails sends the search back to the latest step that it depends on, since trying
// other places for those in between would change nothing. That step takes over its other needs.
void link_backward(std::vector<Step>& steps);

}  // namespace statelane::rules::snort
