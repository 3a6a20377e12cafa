// The fuzz targets. libFuzzer runs them through entry.cpp, and a test replays their inputs.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace statelane::fuzz {

using Seeds = std::vector<std::string>;

struct Target {
  std::string_view name;  // also of its folders in seeds/ and faults/
  // Takes any bytes. A refusal by the product ends it quietly; any exception is a fault.
  void (*run)(std::string_view input) = nullptr;
  // The seeds that are made rather than kept in files, so that they follow their format.
  Seeds (*make_seeds)() = [] { return Seeds(); };
};

extern const Target kPatterns, kScanner;
extern const Target kLists, kSnort, kSpamAssassin, kClamAv, kL7;
extern const Target kAutomata, kLexer, kDatabase, kStream, kIndex;
extern const Target kFasta, kCapture, kMail, kArchive;

inline constexpr const Target* kTargets[] = {
    &kPatterns, &kScanner,  &kLists,  &kSnort, &kSpamAssassin, &kClamAv,  &kL7,   &kAutomata,
    &kLexer,    &kDatabase, &kStream, &kIndex, &kFasta,        &kCapture, &kMail, &kArchive};

}  // namespace statelane::fuzz
