#include "bench/data/structured.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "bench/data/generate.h"

namespace statelane::bench {
namespace {

class JobMaker {
 public:
  JobMaker(unsigned seed, std::string_view text) : dice_(seed), text_(text) {
    std::set<std::string> distinct;
    for (std::size_t at = 0; at < text.size();) {
      const std::size_t end = std::min(text.size(), text.find_first_not_of(kLetters, at));
      if (end - at >= 5) distinct.emplace(text.substr(at, end - at));
      at = end + 1;
    }
    words_.assign(distinct.begin(), distinct.end());
  }

  Job make(unsigned structure) {
    using Method = std::string (JobMaker::*)();
    static constexpr std::array<Method, kStructures> kMethods{
        &JobMaker::shared_prefix, &JobMaker::shared_suffix, &JobMaker::long_run,
        &JobMaker::long_line,     &JobMaker::late_keys,     &JobMaker::large_gap,
        &JobMaker::alternation,   &JobMaker::cyrillic,      &JobMaker::shared_beginning,
        &JobMaker::repeated_byte};
    const std::string input = (this->*kMethods.at(structure))();
    job_.input = cut_evenly(input, input.size() / 2 + 1);
    return std::move(job_);
  }

 private:
  void add(std::string pattern) {
    job_.patterns.emplace_back(std::move(pattern), Flags::none, job_.patterns.size());
  }
  const std::string& word() { return dice_.pick(words_); }
  std::size_t one_of(std::initializer_list<std::size_t> sizes) {
    return std::data(sizes)[dice_.below(sizes.size())];
  }

  // Lines like the patterns, of which one in a hundred is a pattern.
  std::string list(const std::string& before, const std::string& after, std::size_t count) {
    const auto entry = [&] { return before + dice_.string(kLetters, 6 + dice_.below(8)) + after; };
    while (job_.patterns.size() < count) add(entry());
    std::string lines;
    while (lines.size() < text_.size())
      lines += (dice_.below(100) == 0 ? dice_.pick(job_.patterns).text : entry()) + "\n";
    return lines;
  }

  std::string shared_prefix() {
    const std::size_t size = one_of({41, 100, 20});
    const std::size_t count = one_of({10'000, 1000});
    job_.name = fmt::format("{} strings that share their first {} bytes", count, size);
    return list(dice_.string("abcdefghijklmnop/:-", size), "", count);
  }

  std::string shared_suffix() {
    const std::size_t size = one_of({41, 100, 20});
    const std::size_t count = one_of({10'000, 1000});
    job_.name = fmt::format("{} strings that share both ends, of {} bytes", count, size);
    return list(dice_.string(kLetters, size), dice_.string(kLetters, size), count);
  }

  std::string long_run() {
    const std::size_t count = one_of({500, 1000, 4000});
    const std::array forms{fmt::format("[A-Za-z0-9+/]{{{},}}=", count),
                           fmt::format(".{{{},}}=", count), fmt::format("=.{{1,{}}}=", count),
                           fmt::format("[a-zA-Z]{{{}}}", count)};
    add(dice_.pick(forms));
    job_.name = job_.patterns.back().text + " on a line of base64";
    std::string line = dice_.string(
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/", text_.size());
    for (int i = 0; i < 40; ++i) line[dice_.below(line.size())] = '=';
    return line;
  }

  std::string long_line() {
    const std::size_t count = one_of({300, 30, 1000});
    while (job_.patterns.size() < count) add(word() + ".*" + word());
    job_.name = fmt::format("{} rules word.*word on one line", count);
    std::string line(text_);
    std::replace(line.begin(), line.end(), '\n', ' ');
    return line;
  }

  std::string late_keys() {
    const std::size_t count = one_of({1000, 100});
    while (job_.patterns.size() < count)
      add(" [^=]+=" + dice_.string("ABCDEFGHIJKLMNOP", 6) + " +" + word() + " ");
    job_.name = fmt::format("{} rules ` [^=]+=WORD +word `", count);
    return std::string(text_);
  }

  std::string large_gap() {
    const std::size_t gap = one_of({1000, 100, 4000});
    const std::array forms{fmt::format("(?s)a.{{{}}}b", gap),
                           fmt::format("(?s)the.{{{}}}zebra", gap),
                           fmt::format("(?s)ing.{{0,{}}}quiz", gap)};
    add(dice_.pick(forms));
    job_.name = job_.patterns.back().text;
    return std::string(text_);
  }

  std::string alternation() {
    const std::size_t count = one_of({60, 200, 500});
    std::set<std::string> some;
    while (some.size() < std::min(count, words_.size() / 2)) some.insert(word());
    std::string pattern;
    for (const std::string& one : some) pattern += (pattern.empty() ? "\\b(?:" : "|") + one;
    add(pattern + ")\\b");
    job_.name = fmt::format("one alternation of {} words", some.size());
    return std::string(text_);
  }

  std::string cyrillic() {
    const auto spelled = [](std::string_view latin) {
      std::string bytes;
      for (const char byte : latin) {
        const auto code = static_cast<unsigned>(0x430 + byte - 'a');
        if (byte < 'a' || byte > 'z') {
          bytes += byte;
        } else {
          bytes += {static_cast<char>(0xC0 | code >> 6), static_cast<char>(0x80 | (code & 63))};
        }
      }
      return bytes;
    };
    const std::size_t count = one_of({5000, 100, 10});
    while (job_.patterns.size() < count) add(spelled(word()));
    job_.name = fmt::format("{} Cyrillic words", count);
    return spelled(text_.substr(0, text_.size() / 2));
  }

  std::string shared_beginning() {
    const std::size_t count = one_of({500, 50});
    const std::array forms{"the [a-z]+ {}", "\\b[a-z]+ing\\s+{}", "\"[^\"]*{}[^\"]*\""};
    const char* const form = dice_.pick(forms);
    while (job_.patterns.size() < count) add(fmt::format(fmt::runtime(form), word()));
    job_.name = fmt::format("{} rules {}", count, form);
    return std::string(text_);
  }

  std::string repeated_byte() {
    const std::size_t count = one_of({200, 20});
    while (job_.patterns.size() < count)
      add(std::string(4 + dice_.below(30), 'a') + dice_.string("bcd", 1 + dice_.below(3)));
    job_.name = fmt::format("{} strings that begin with a run, on runs", count);
    std::string runs;
    while (runs.size() < text_.size()) runs += std::string(dice_.below(200), 'a') + word();
    return runs;
  }

  Dice dice_;
  std::string_view text_;
  std::vector<std::string> words_;
  Job job_;
};

}  // namespace

Job structured_job(unsigned seed, std::string_view text) {
  return JobMaker(seed, text).make(seed % kStructures);
}

}  // namespace statelane::bench
