// Gives a message's rules and its total score.
#pragma once

#include <memory>

#include "rules/program.h"
#include "rules/spamassassin/rulebook.h"

namespace statelane::rules::spamassassin {

// The rulebook outlives the judge.
[[nodiscard]] std::unique_ptr<Judge> make_judge(const Rulebook& book);

}  // namespace statelane::rules::spamassassin
