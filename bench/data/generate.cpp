#include "bench/data/generate.h"

#include <fmt/core.h>

#include <array>
#include <set>
#include <stdexcept>

#include "bench/support/files.h"

namespace statelane::bench {
namespace {

constexpr std::size_t kLineWidth = 70;
constexpr std::size_t kVocabularyBits = 17;
constexpr std::size_t kGeneratedBytes = 8'000'000;

// Distinct words of four letters or more, with about the letter frequencies of English.
const std::vector<std::string>& vocabulary() {
  static const std::vector<std::string> kWords = [] {
    Dice dice(1);
    std::set<std::string> words;
    while (words.size() < std::size_t{1} << kVocabularyBits) {
      words.insert(
          dice.string("eeeeeetttttaaaaooooiiiinnnnssshhhrrrddllcumwfgypbvk", 4 + dice.below(8)));
    }
    std::vector<std::string> list(words.begin(), words.end());
    dice.shuffle(list);
    return list;
  }();
  return kWords;
}

// By Zipf's law: each doubling of the rank is equally likely.
const std::string& common_word(Dice& dice) {
  return vocabulary()[dice.below(std::size_t{2} << dice.below(kVocabularyBits))];
}

template <class Word>
std::string line_of(Word word) {
  std::string line;
  while (line.size() < kLineWidth) line.append(word()).push_back(' ');
  line.back() = '\n';
  return line;
}

std::string prose(Dice& dice) {
  return line_of([&] { return common_word(dice); });
}

std::string russian(Dice& dice) {
  return line_of([&] {
    std::string word;
    for (const char letter : common_word(dice)) word += {'\xD0', char('\xB0' + letter % 16)};
    return word;
  });
}

std::string noise(Dice& dice) {
  std::string bytes(1 + dice.below(1400), '\0');
  for (char& byte : bytes) byte = static_cast<char>(dice.below(256));
  return bytes;
}

std::string message(Dice& dice) {
  std::string text = "From " + common_word(dice) + "@example.com\n";
  text += fmt::format("Received: from 192.0.2.{}\n", dice.below(256));
  text += "Subject: " + prose(dice) + '\n';
  for (std::size_t lines = dice.below(60); lines > 0; --lines) text += prose(dice);
  return text;
}

std::string packet(Dice& dice) {
  if (dice.below(2) == 0) return noise(dice);
  std::string text = "GET /" + common_word(dice);
  text += ".php?" + common_word(dice);
  text += fmt::format("={} HTTP/1.1\r\nHost: example.com\r\n", dice.below(100000));
  return text + "User-Agent: " + prose(dice);
}

std::string piece_of(std::string_view kind, Dice& dice) {
  if (kind == "text") return prose(dice);
  if (kind == "mail") return message(dice);
  if (kind == "captures") return packet(dice);
  if (kind == "dna") return dice.string("ACGT", kLineWidth) + '\n';
  if (kind == "russian") return russian(dice);
  if (kind == "random") return noise(dice);
  if (kind == "zeros") return std::string(kLineWidth, '\0');
  throw std::runtime_error("there is no kind of input called " + std::string(kind));
}

// The last words are the rarest, as most of a dictionary is.
std::string rare_word(std::size_t index, Dice& /*dice*/) { return vocabulary().rbegin()[index]; }

std::string field_rule(std::size_t index, Dice& /*dice*/) {
  constexpr std::array kFields{R"(\b(?:\d{1,3}\.){3}\d{1,3}\b)", R"([a-z.]+@[a-z]+\.[a-z]{2,4}\b)",
                               R"(\b\d{3}-\d{2}-\d{4}\b)", R"(\nSubject: [^\n]{72})"};
  return kFields.at(index);
}

std::string signature(std::size_t /*index*/, Dice& dice) {
  std::string text;
  for (std::size_t size = 3 + dice.below(20); size > 0; --size) {
    text += fmt::format("\\x{:02x}", dice.below(256));
  }
  return text;
}

std::string request_rule(std::size_t index, Dice& dice) {
  constexpr std::array kJoints{R"(\.php\?\w+=\d{3,}.*)", R"([^\n]{0,40})", R"(\s+\w{4,8}\s+)"};
  return vocabulary()[20 + index] + dice.pick(kJoints) + vocabulary()[index % 20];
}

struct Recipe {
  const char* name;
  std::string (*rule)(std::size_t index, Dice& dice);
  std::size_t rules;
  const char* kind;
  std::size_t block_size;
  bool first_only;
};

constexpr std::array<Recipe, 6> kRecipes{{
    {"words-100", rare_word, 100, "text", kUsualBlock, false},
    {"words-10k", rare_word, 10'000, "text", kUsualBlock, false},
    {"words-100k", rare_word, 100'000, "text", kUsualBlock, false},
    {"fields", field_rule, 4, "mail", 4000, false},
    {"signatures", signature, 2000, "captures", kUsualBlock, true},
    {"requests", request_rule, 300, "captures", 700, true},
}};

}  // namespace

std::string Dice::string(std::string_view alphabet, std::size_t size) {
  std::string text(size, '\0');
  for (char& byte : text) byte = pick(alphabet);
  return text;
}

std::string text_like(std::string_view sample, std::size_t size) {
  // Only printable ASCII is kept, so that no tool takes the text for binary or decodes it.
  std::string plain(sample);
  for (char& byte : plain) byte = byte > ' ' && byte <= '~' ? byte : ' ';
  std::vector<std::string_view> words = split(plain, ' ');
  std::erase(words, "");
  Dice dice(2);
  std::string text;
  while (text.size() < size) text += line_of([&] { return dice.pick(words); });
  return text;
}

std::string generate_input(std::string_view kind, std::size_t size) {
  Dice dice(3);
  std::string bytes;
  while (bytes.size() < size) bytes += piece_of(kind, dice);
  bytes.resize(size);
  return bytes;
}

std::vector<std::string> generated_names() {
  std::vector<std::string> names;
  names.reserve(kRecipes.size());
  for (const Recipe& recipe : kRecipes) names.emplace_back(recipe.name);
  return names;
}

Job generate_workload(const std::string& name) {
  for (const Recipe& recipe : kRecipes) {
    if (recipe.name != name) continue;
    Input input = cut_evenly(generate_input(recipe.kind, kGeneratedBytes), recipe.block_size);
    Job job{name, {}, std::move(input), recipe.first_only};
    Dice dice(4);
    for (std::uint32_t id = 0; id < recipe.rules; ++id) {
      job.patterns.emplace_back(recipe.rule(id, dice), Flags::none, id);
    }
    return job;
  }
  throw std::runtime_error("there is no workload called " + name);
}

}  // namespace statelane::bench
