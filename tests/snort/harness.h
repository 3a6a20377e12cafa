// Runs Snort rules on captures, both by their triggers and one by one.
#pragma once

#include <string>
#include <vector>

#include "support/capture_writer.h"
#include "support/verdicts.h"

namespace statelane::test {

// "alert tcp any any -> any any (OPTIONS sid:1;)", with a newline.
[[nodiscard]] std::string tcp_rule(const std::string& options, int sid = 1);

// Each alert as "sid@packet", with spaces between. The test fails if a rule does not load, if
// there is trouble, or if the two ways to run the rules differ.
[[nodiscard]] std::string alerts(const std::string& rules, const CaptureWriter& capture,
                                 const rules::Variables& variables = {});

// What `judge` says of a capture, likewise; each trouble follows after a `!`.
[[nodiscard]] std::string alerts_of(const rules::Program& program, rules::Judge& judge,
                                    std::string_view capture);

// One connection to port 80, with a request and, unless it is empty, a response.
[[nodiscard]] CaptureWriter exchange(std::string_view request, std::string_view response = {},
                                     const Cut& cut = {});

// Whole; in pieces of several sizes; reversed; shuffled and repeated.
inline constexpr Cut kCuts[] = {
    {}, {1}, {7}, {2, Order::reversed}, {3, Order::shuffled, 5, true},
};

}  // namespace statelane::test
