// The words of running text, and what a spell checker accepts of them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "statelane/spelling/speller.h"

namespace statelane::spelling {

// Takes the next word off `text`: letters and marks, with apostrophes between them. What touches a
// digit or an underscore is no word. A byte that is not UTF-8 counts as a letter.
[[nodiscard]] std::optional<std::string_view> take_word(std::string_view& text);

// Nothing if the word is spelled right; else its neighbours. One that begins with a capital may
// begin a sentence, so it is compared without regard to case.
[[nodiscard]] std::optional<std::vector<Suggestion>> correct(const Speller& speller,
                                                             std::string_view word,
                                                             SuggestOptions options);

}  // namespace statelane::spelling
