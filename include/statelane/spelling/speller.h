// Finds the words of a list that are nearest to a given one.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "statelane/export.h"

namespace statelane {

struct Suggestion {
  std::string word;
  unsigned distance = 0;

  friend bool operator==(const Suggestion&, const Suggestion&) = default;
};

struct SuggestOptions {
  unsigned errors = 2;       // the greatest distance
  bool ignore_case = false;  // by Unicode's simple case folding
};

// An error inserts, deletes or replaces a character, or swaps two neighbours; no character takes
// part in two errors. Characters are the code points of UTF-8.
//
// It is immutable: threads may share one, and a copy is cheap.
class STATELANE_API Speller {
 public:
  static constexpr unsigned kMostErrors = 7;
  static constexpr std::size_t kLongestWord = 1024;  // in bytes

  // The words may come in any order, and repeat. Throws Error if one is empty, too long or not
  // UTF-8.
  explicit Speller(std::vector<std::string_view> words);
  // `counts` tells how often each word is used. The counts of a repeated word add up. Throws Error
  // too if there are not as many counts as words, or if one is negative or not finite.
  Speller(std::vector<std::string_view> words, const std::vector<double>& counts);

  [[nodiscard]] bool contains(std::string_view word) const noexcept;
  // Every word within `options.errors`, by distance and then by bytes. A byte of `word` that is not
  // UTF-8 is a character that no word has. Throws Error past kMostErrors.
  [[nodiscard]] std::vector<Suggestion> suggest(std::string_view word,
                                                const SuggestOptions& options = {}) const;
  // The same words in the order that a spell checker needs: by distance, and then the likeliest
  // first, as judged by the kinds of mistake and the words' counts. If `word` begins with a
  // capital, case is ignored, and the suggestions are given its capitals.
  [[nodiscard]] std::vector<Suggestion> corrections(std::string_view word,
                                                    const SuggestOptions& options = {}) const;

  // The number of different words.
  [[nodiscard]] std::size_t size() const noexcept;
  // The characters of the longest word.
  [[nodiscard]] std::size_t longest() const noexcept;
  // In bytes.
  [[nodiscard]] std::size_t memory() const noexcept;

 private:
  struct Parts;
  std::shared_ptr<const Parts> parts_;
};

}  // namespace statelane
