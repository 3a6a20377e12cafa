#include "recognize/lexer/keywords.h"

#include <random>

namespace statelane::recognize {
namespace {

class KeywordFinder {
 public:
  using State = LexerDfa::State;

  KeywordFinder(const LexerDfa& lexer, State identifier) : lexer_(lexer), identifier_(identifier) {
    keywords_.rest = lexer.bytes_between(identifier, identifier);
    keywords_.kind = lexer.actions[lexer.action_of[identifier]].kind;
  }

  Keywords find(State start) {
    if (!acts_as_identifier(identifier_) || keywords_.rest.has(0)) return {};
    for (u32 byte = 1; byte < 256; ++byte) {
      const std::size_t before = keywords_.words.size();
      visits_ = 0;
      if (collect(lexer_.step(start, static_cast<u8>(byte)), {{byte, 0}}, 1)) {
        keywords_.first.add(static_cast<u8>(byte));
      } else {
        keywords_.words.resize(before);
      }
    }
    return std::move(keywords_);
  }

 private:
  // With more, a perfect hash table would crowd the cache.
  static constexpr std::size_t kMostWords = 255;

  // Whether it ends a token that is simply returned, and goes on with the identifier's bytes.
  [[nodiscard]] bool acts_as_identifier(State state) const {
    const TokenAction& action = lexer_.actions[lexer_.action_of[state]];
    return lexer_.action_of[state] != 0 && !action.skip && !action.condition &&
           ~lexer_.bytes_between(state, LexerDfa::kNone) == keywords_.rest;
  }

  // `word` has `size` bytes, and leads to `state`. Returns false if some token that begins with it
  // is neither an identifier nor a keyword that the table can hold.
  bool collect(State state, Keywords::Word word, std::size_t size) {
    if (state == identifier_) return true;
    if (size > Keywords::kLongest || ++visits_ > kMostWords * Keywords::kLongest ||
        !acts_as_identifier(state))
      return false;
    word.kind = lexer_.actions[lexer_.action_of[state]].kind;
    if (word.kind != keywords_.kind) keywords_.words.push_back(word);
    bool fits = keywords_.words.size() <= kMostWords;
    keywords_.rest.for_each([&](u8 byte) {
      Keywords::Word longer = word;
      longer.bytes[size / 8] |= u64{byte} << size % 8 * 8;
      fits = fits && collect(lexer_.step(state, byte), longer, size + 1);
    });
    return fits;
  }

  const LexerDfa& lexer_;
  State identifier_;
  Keywords keywords_;
  std::size_t visits_ = 0;
};

bool fill_slots(Keywords& keywords) {
  keywords.slots.assign(std::size_t{1} << keywords.bits, 0);
  for (u32 index = 0; index < keywords.words.size(); ++index) {
    if (std::exchange(keywords.slots[keywords.hash(keywords.words[index])], index + 1) != 0)
      return false;
  }
  return true;
}

}  // namespace

std::optional<Keywords> keywords_of(const LexerDfa& lexer, LexerDfa::State start,
                                    LexerDfa::State identifier) {
  // Keywords are read from the token's first byte, so no move may lead back to the start.
  if (std::ranges::count(lexer.dfa.next, start) != 0) return std::nullopt;
  Keywords keywords = KeywordFinder(lexer, identifier).find(start);
  if (keywords.words.empty()) return std::nullopt;
  std::mt19937_64 random;  // with the default seed: the output must not vary
  for (keywords.bits = std::bit_width(keywords.words.size()); keywords.bits <= 14;
       ++keywords.bits) {
    for (int tries = 0; tries < 1000; ++tries) {
      keywords.multiplier = random() | 1;
      if (fill_slots(keywords)) return keywords;
    }
  }
  return std::nullopt;
}

}  // namespace statelane::recognize
