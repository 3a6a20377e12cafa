#include "bench/products/spelling/accuracy.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "bench/support/process.h"
#include "spelling/mistakes.h"
#include "statelane/spelling/speller.h"
#include "support/checksum.h"

namespace statelane::bench {
namespace {

constexpr const char* kCodespellList =
    "/usr/lib/python3/dist-packages/codespell_lib/data/dictionary.txt";

struct Misspelling {
  std::string typed;
  std::string meant;
};

// Runs a shell command in the folder, and returns what it printed.
std::string output_of(const std::string& command, const Path& folder) {
  const Path output = folder / "output";
  if (Process({"sh", "-c", "cd \"$0\" && " + command, folder}, output).wait().status != 0)
    throw std::runtime_error(command + ": " + read_file(Process::errors_of(output)));
  return read_file(output);
}

Speller speller_of_aspell(const Path& folder) {
  return Speller(split(output_of("aspell -d en_US --encoding=utf-8 dump master", folder), '\n'));
}

// Those with one correction, which the list has, while it lacks the misspelling. The halves are
// divided by the correction, so that no word of one half is in the other.
std::vector<Misspelling> half_of_misspellings(const Speller& speller, bool for_fitting) {
  const auto is_word = [](std::string_view text) {
    return std::ranges::all_of(text, [](char byte) { return is_letter(byte) || byte == '\''; });
  };
  const std::string text = read_file(kCodespellList);
  std::vector<Misspelling> half;
  for (const std::string_view line : split(text, '\n')) {
    const std::string_view typed = line.substr(0, line.find("->"));
    const std::string_view meant = line.substr(typed.size() + 2);
    if (std::ranges::all_of(typed, is_letter) && is_word(meant) && speller.contains(meant) &&
        !speller.contains(typed) && (checksum(bytes_of(meant)) % 2 == 0) == for_fitting)
      half.push_back({std::string(typed), std::string(meant)});
  }
  return half;
}

// aspell answers each line with one line, and an empty one. Its suggestions follow a colon.
std::vector<std::string> first_suggestions_of_aspell(const std::vector<Misspelling>& cases,
                                                     const Path& folder) {
  std::string input;
  for (const Misspelling& each : cases) input += '^' + each.typed + '\n';
  write_file(folder / "input", input);
  const std::string output = output_of("aspell -d en_US -a <input", folder);
  std::vector<std::string> firsts;
  for (std::string_view line : split(output, '\n')) {
    if (line.empty() || line.starts_with('@')) continue;
    line = line.starts_with('&') ? line.substr(line.find(": ") + 2) : "";
    firsts.emplace_back(line.substr(0, line.find(',')));
  }
  if (firsts.size() != cases.size()) throw std::runtime_error("aspell left out some words");
  return firsts;
}

// The explanation of each word that is nearest to a misspelling. The right one comes first.
using Rivals = std::vector<std::vector<spelling::Mistake>>;

// One step of gradient descent on the likelihood of the right words.
void descend(const std::vector<Rivals>& cases, spelling::MistakeCosts& costs) {
  std::array<double, spelling::kMistakes> slopes{};
  std::array<double, spelling::kMistakes> uses{};
  for (const Rivals& rivals : cases) {
    double total = 0;
    for (const auto& mistakes : rivals) total += std::exp(-double(cost_of(mistakes, costs)));
    for (const auto& mistakes : rivals) {
      const double likelihood = std::exp(-double(cost_of(mistakes, costs))) / total;
      const double truth = &mistakes == &rivals.front() ? 1 : 0;
      for (const spelling::Mistake mistake : mistakes) {
        slopes[std::size_t(mistake)] += likelihood - truth;
        uses[std::size_t(mistake)] += likelihood + truth;
      }
    }
  }
  // A kind that hardly occurs keeps the cost that it has.
  constexpr double kPriorUses = 20;
  for (std::size_t kind = 0; kind < costs.size(); ++kind)
    costs[kind].cost += float(slopes[kind] / (uses[kind] + kPriorUses));
}

}  // namespace

Table measure_accuracy(const Folders& folders) {
  const TemporaryFolder work(folders.build);
  const Speller speller = speller_of_aspell(work.path());
  const std::vector<Misspelling> cases = half_of_misspellings(speller, false);
  Table table({{"Speller", 32}, "Misspellings", "First suggestion right, %", "µs a word"});
  const auto add = [&](const char* name, const auto& first_suggestions) {
    const Stopwatch watch(CLOCK_MONOTONIC);
    const std::vector<std::string> firsts = first_suggestions();
    const double seconds = watch.seconds();
    double right = 0;
    for (std::size_t i = 0; i < cases.size(); ++i) right += firsts[i] == cases[i].meant ? 1 : 0;
    const auto count = double(cases.size());
    table.add({name, cases.size(), 100 * right / count, seconds * kMega / count});
  };
  add("Statelane", [&] {
    std::vector<std::string> firsts;
    for (const Misspelling& each : cases) {
      const std::vector<Suggestion> found = speller.corrections(each.typed);
      firsts.push_back(found.empty() ? "" : found.front().word);
    }
    return firsts;
  });
  add("aspell", [&] { return first_suggestions_of_aspell(cases, work.path()); });
  return table;
}

Table fit_costs(const Folders& folders) {
  const TemporaryFolder work(folders.build);
  const Speller speller = speller_of_aspell(work.path());
  std::vector<std::pair<Misspelling, std::vector<Suggestion>>> ties;
  for (Misspelling& each : half_of_misspellings(speller, true)) {
    std::vector<Suggestion> found = speller.suggest(each.typed);
    if (found.empty()) continue;
    const unsigned least = found.front().distance;
    std::erase_if(found, [&](const Suggestion& other) { return other.distance > least; });
    const auto right = std::ranges::find(found, each.meant, &Suggestion::word);
    if (found.size() == 1 || right == found.end()) continue;
    std::iter_swap(right, found.begin());
    ties.emplace_back(std::move(each), std::move(found));
  }

  // The cheapest explanations depend on the costs, so the two are found in turns.
  spelling::MistakeCosts costs = spelling::kMistakeCosts;
  for (int turn = 0; turn < 5; ++turn) {
    std::vector<Rivals> cases;
    for (const auto& [misspelling, words] : ties) {
      Rivals& rivals = cases.emplace_back();
      for (const Suggestion& word : words)
        rivals.push_back(explain_mistakes(word.word, misspelling.typed, costs));
    }
    for (int step = 0; step < 100; ++step) descend(cases, costs);
  }
  Table table({{"Mistake", 20}, "Cost in use", "Fitted cost"});
  for (std::size_t kind = 0; kind < costs.size(); ++kind) {
    table.add(
        {costs[kind].name, double(spelling::kMistakeCosts[kind].cost), double(costs[kind].cost)});
  }
  return table;
}

}  // namespace statelane::bench
