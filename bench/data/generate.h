// Seeded inputs and rule sets. They are the same on every machine.
#pragma once

#include <random>
#include <string>
#include <string_view>
#include <vector>

#include "bench/data/job.h"

namespace statelane::bench {

// The standard distributions differ between libraries, so they are not used.
class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}

  [[nodiscard]] std::size_t below(std::size_t limit) { return engine_() % limit; }
  [[nodiscard]] std::string string(std::string_view alphabet, std::size_t size);

  template <class Items>
  [[nodiscard]] const auto& pick(const Items& items) {
    return items[below(items.size())];
  }
  template <class Item>
  void shuffle(std::vector<Item>& items) {
    for (std::size_t i = items.size(); i > 1; --i) std::swap(items[i - 1], items[below(i)]);
  }

 private:
  std::mt19937_64 engine_;
};

inline constexpr std::string_view kLetters = "abcdefghijklmnopqrstuvwxyz";

// Lines of words drawn from `sample`, each as often as it occurs there.
[[nodiscard]] std::string text_like(std::string_view sample, std::size_t size);
// `kind` is one of Corpus::kKinds.
[[nodiscard]] std::string generate_input(std::string_view kind, std::size_t size);

[[nodiscard]] std::vector<std::string> generated_names();
[[nodiscard]] Job generate_workload(const std::string& name);

}  // namespace statelane::bench
