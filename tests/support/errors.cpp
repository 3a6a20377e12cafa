#include "support/errors.h"

#include "statelane/database.h"

namespace statelane::test {

std::string random_string(std::string_view letters, std::size_t size, Random& random) {
  std::string text;
  while (text.size() < size) text += random.pick(letters);
  return text;
}

std::string with_errors(std::string text, std::size_t count, bool edits, Random& random) {
  for (; count > 0 && !text.empty(); --count) {
    const std::size_t at = random.below(text.size());
    const char byte = random.pick(text);
    const std::size_t kind = edits ? random.below(3) : 0;
    text.replace(at, kind == 1 ? 0 : 1, kind == 2 ? 0 : 1, byte);
  }
  return text;
}

std::vector<Pattern> approximate_patterns(Generator& generator, std::size_t count) {
  Random& random = generator.random();
  std::vector<Pattern> patterns;
  while (patterns.size() < count) {
    Pattern pattern = random.one_in(3) ? generator.strings(1, random.skewed(2, 12)).front()
                                       : generator.patterns(1).front();
    pattern.id.reset();
    if (patterns.empty() || !random.one_in(5)) {
      (random.one_in(2) ? pattern.edit_distance : pattern.hamming_distance) = random.skewed(1, 4);
    }
    if (random.one_in(4)) pattern.flags |= Flags::exact_newlines;
    bool refused = false;
    static_cast<void>(Database::compile(
        {pattern}, {.streams = true, .on_error = [&](const PatternError&) { refused = true; }}));
    if (!refused) patterns.push_back(pattern);
  }
  return patterns;
}

}  // namespace statelane::test
