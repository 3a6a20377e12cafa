// The rules of Snort 2, Snort 3 and Suricata. read/ makes a Rule of each; run/ applies them.
#pragma once

#include <memory>

#include "rules/program.h"

namespace statelane::rules::snort {

extern const ProgramFormat kFormat;

// A judge that uses no triggers, but evaluates every rule by itself. It is slow, and is there to
// check the usual one by. The program is one of this format.
[[nodiscard]] std::unique_ptr<Judge> exhaustive_judge(const Program& program);

}  // namespace statelane::rules::snort
