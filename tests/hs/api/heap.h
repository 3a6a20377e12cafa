// Counts this program's use of operator new, and makes it fail.
#pragma once

#include <atomic>

namespace statelane::test {

// The blocks that are not yet deleted, over-aligned ones apart.
extern std::atomic<long> heap_blocks;
// If positive, this thread's allocation of that number from now throws.
extern thread_local long heap_countdown;

}  // namespace statelane::test
