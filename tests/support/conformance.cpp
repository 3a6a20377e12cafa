#include "support/conformance.h"

#include <fstream>
#include <nlohmann/json.hpp>
#include <stdexcept>

#include "support/shared.h"

namespace statelane::test {
namespace {

using Json = nlohmann::json;
using Offsets = std::vector<std::uint64_t>;

// In the order of the bits of Flags.
constexpr std::string_view kLetters = "ismuplcfb";

std::string bytes_at(const Json& object, const std::string& key) {
  if (object.contains(key)) return object.at(key).get<std::string>();
  const auto& hex = object.at(key + "_hex").get_ref<const std::string&>();
  std::string bytes;
  for (std::size_t i = 0; i < hex.size(); i += 2) {
    bytes += static_cast<char>(std::stoi(hex.substr(i, 2), nullptr, 16));
  }
  return bytes;
}

Entry entry_of(const Json& line) {
  Entry entry{line.at("id").get<std::string>(),
              {bytes_at(line, "pattern"), flags_of(line.at("flags").get<std::string>())},
              line.value("needs", std::vector<std::string>{})};
  Pattern& pattern = entry.pattern;
  pattern.min_offset = line.value("min_offset", pattern.min_offset);
  pattern.max_offset = line.value("max_offset", pattern.max_offset);
  pattern.min_length = line.value("min_length", pattern.min_length);
  pattern.edit_distance = line.value("edit_distance", 0U);
  pattern.hamming_distance = line.value("hamming_distance", 0U);
  for (const Json& item : line.at("cases")) {
    entry.cases.push_back({bytes_at(item, "input"), item.at("ends").get<Offsets>()});
    if (item.contains("starts")) entry.cases.back().starts = item.at("starts").get<Offsets>();
  }
  return entry;
}

}  // namespace

std::vector<Entry> load_conformance(std::string_view name) {
  const std::string relative = "conformance/" + std::string(name) + ".jsonl";
  std::vector<Entry> entries;
  for (const auto& path : {checkout_path("tests/" + relative), shared_path(relative)}) {
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);)
      entries.push_back(entry_of(Json::parse(line)));
  }
  const bool only_shared = name == "hscollider" || name == "rust-regex" || name == "pcre2";
  if (entries.empty() && (!only_shared || exists(shared_path("conformance")))) {
    throw std::runtime_error("no patterns in " + relative);
  }
  return entries;
}

Flags flags_of(std::string_view letters) {
  Flags flags = Flags::none;
  for (const char letter : letters) {
    const std::size_t bit = kLetters.find(letter);
    if (bit == std::string_view::npos) throw std::invalid_argument("unknown flag letter");
    flags |= static_cast<Flags>(1U << bit);
  }
  return flags;
}

std::string letters_of(Flags flags) {
  std::string letters;
  for (std::size_t bit = 0; bit < kLetters.size(); ++bit) {
    if (has(flags, static_cast<Flags>(1U << bit))) letters += kLetters[bit];
  }
  return letters;
}

}  // namespace statelane::test
