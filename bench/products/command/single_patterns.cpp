// One pattern at a time, counted over 16 MB, beside ripgrep.
#include <fmt/core.h>

#include <stdexcept>

#include "bench/products/command/measurements.h"

namespace statelane::bench {
namespace {

constexpr std::size_t kInputBytes = 16'000'000;

constexpr const char* kBooks = "text/en-books.txt";
constexpr const char* kSubtitles = "text/en-subtitles.txt";
constexpr const char* kRussian = "text/ru-subtitles.txt";
constexpr const char* kChinese = "text/zh-subtitles.txt";
constexpr const char* kLog = "logs/apache-access.log";

constexpr const char* kKeywords =
    R"(\b(?:as|break|case|catch|class|const|continue|default|delete|do|else|end|enum|except|export)"
    R"(|false|final|for|friend|from|function|global|goto|if|import|in|inline|int|is|let|long|loop)"
    R"(|match|move|new|not|of|operator|or|pass|private|public|raise|register|return|self|short)"
    R"(|signed|static|switch|this|throw|true|try|type|union|use|void|while|with)\b)";
constexpr const char* kLexer =
    R"([A-Za-z_]\w*|\d+(?:\.\d+)?|"[^"\n]*"|==|!=|<=|>=|&&|\|\||[-+*/=<>(){}\[\];,.:]|[ \t]+)";

struct SinglePattern {
  const char* kind;
  const char* input;
  const char* text;
  const char* shown = nullptr;  // in place of a text that is long or has a bar
  bool spans_lines = false;
  // PCRE2 finds an empty match directly after another match, and ripgrep does not. So Statelane's
  // count is checked against the sum of ripgrep's counts for these.
  std::vector<const char*> same_count = {};
};

std::vector<SinglePattern> single_patterns() {
  return {
      {"literal", kSubtitles, "Sherlock Holmes"},
      {"literal", kBooks, "the"},
      {"literal", kBooks, "e"},
      {"literal", kBooks, "zqxjk"},
      {"literal", kLog, "Googlebot"},
      {"literal", kRussian, "Шерлок Холмс"},
      {"literal", kChinese, "我们"},
      {"caseless", kSubtitles, "(?i)sherlock holmes"},
      {"caseless", kBooks, "(?i)the"},
      {"caseless", kRussian, "(?i)шерлок холмс"},
      {"caseless", kLog, "(?i)firefox/[0-9.]+"},
      {"alternation", kSubtitles, "Sherlock|Holmes|Watson|Irene|Adler|John|Baker", "7 names"},
      {"alternation", kSubtitles, "(?i)mother|father|sister|brother|son", "5 caseless words"},
      {"alternation", kRussian, "мама|папа|сестра|брат", "4 Russian words"},
      {"alternation", kBooks, kKeywords, "60 keywords between \\b"},
      {"alternation", kLog, kLexer, "a lexer's tokens"},
      {"prefix", kBooks, R"(Mr\. [A-Z][a-z]+)"},
      {"prefix", kBooks, R"(\bun\w+)"},
      {"prefix", kLog, R"(GET /[^ ]*\.png)"},
      {"prefix", kSubtitles, R"(Holmes(?:\s*.+\s*){0,10}Watson)", nullptr, true},
      {"inner", kSubtitles, R"(\w+ Holmes \w+)"},
      {"inner", kBooks, R"(\w+ of the \w+)"},
      {"inner", kLog, R"([\w.+-]+@[\w.-]+\.\w+)"},
      {"inner", kLog, R"([a-z]+://[^ "\n]+)"},
      {"inner", kBooks, ".*Watson.*"},
      {"suffix", kBooks, "[a-zA-Z]+ing"},
      {"suffix", kBooks, R"(\w+tion\b)"},
      {"suffix", kBooks, "[a-q][^u-z\\n]{13}x"},
      {"suffix", kLog, R"(\S+\.css)"},
      {"class", kBooks, R"(\d+)"},
      {"class", kBooks, R"(\b[A-Z]{2,}\b)"},
      {"class", kBooks, "[A-Za-z]{8,13}"},
      {"class", kBooks, R"(\b\w{12,}\b)"},
      {"class", kLog, R"(\d{1,3}(?:\.\d{1,3}){3})"},
      {"class", kLog, R"(\d{2}:\d{2}:\d{2})"},
      {"class", kSubtitles, R"("[^"\n]{0,30}[?!.]")"},
      {"dense", kBooks, R"(\w+)"},
      {"dense", kBooks, R"(\b[A-Z][a-z]+\b)"},
      {"dense", kLog, R"(\S+)"},
      {"dense", kBooks, "^.+$"},
      {"dense", kLog, ".*", nullptr, false, {".+", "$"}},
      {"dense", kBooks, "(?s).*", nullptr, true, {"(?s).+", "(?s).+"}},
      {"dense", kLog, R"re(^(\S+) \S+ \S+ \[([^\]]+)\] "([^"\n]*)" (\d+) (\S+))re",
       "a log line with five groups"},
      {"Unicode", kRussian, R"(\p{L}{8,13})"},
      {"Unicode", kRussian, R"(\p{Lu}\p{Ll}+)"},
      {"Unicode", kRussian, R"(\p{L}+ость)"},
      {"Unicode", kChinese, "[一-龥]+"},
      {"Unicode", kSubtitles, R"(\p{L}+)"},
  };
}

// Statelane takes an ASCII pattern without \p as one of bytes, so ripgrep is told to as well.
Counter ripgrep_for(std::string_view text, bool spans_lines, const Path& input) {
  const bool unicode = text.find("\\p") != std::string_view::npos ||
                       std::ranges::any_of(text, [](char c) { return (c & 0x80) != 0; });
  Command arguments{"-e", std::string(text), input};
  if (!unicode) arguments.emplace_back("--no-unicode");
  if (spans_lines) arguments.emplace_back("-U");
  return ripgrep_count(arguments);
}

}  // namespace

Table measure_single_patterns(const Folders& folders) {
  constexpr unsigned kTimeLimit = 20;
  const TemporaryFolder folder(folders.build);
  Table table({{"Kind", 12},
               {"Pattern", 38},
               {"Input", 18},
               {"Matches", 9},
               "Statelane, ms",
               "ripgrep, ms",
               "Ratio"});
  std::vector<double> ratios;
  for (const SinglePattern& pattern : single_patterns()) {
    const Path input = folder.path() / Path(pattern.input).filename();
    if (!std::filesystem::exists(input)) {
      const std::string text = read_file(folders.shared / "data/corpus" / pattern.input);
      write_file(input, repeated_lines(text, kInputBytes));
    }
    std::vector counters{statelane_count(folders, {"-e", pattern.text, input}),
                         ripgrep_for(pattern.text, pattern.spans_lines, input)};
    for (const char* text : pattern.same_count) {
      counters.push_back(ripgrep_for(text, pattern.spans_lines, input));
    }
    race(counters, folder.path(), kTimeLimit);
    std::size_t wanted = pattern.same_count.empty() ? counters[1].count : 0;
    for (std::size_t i = 2; i < counters.size(); ++i) wanted += counters[i].count;
    // There is also an empty match after the last newline, where ripgrep sees no line.
    if (!pattern.same_count.empty() && !pattern.spans_lines) ++wanted;
    const double own = counters[0].seconds.value_or(0);
    const double peer = counters[1].seconds.value_or(0);
    if (own == 0 || peer == 0 || counters[0].count != wanted) {
      throw std::runtime_error(fmt::format("{}: a run failed, or the counts differ: {} and {}",
                                           pattern.text, counters[0].count, wanted));
    }
    ratios.push_back(peer / own);
    table.add({pattern.kind,
               pattern.shown != nullptr ? pattern.shown : fmt::format("`{}`", pattern.text),
               input.stem().string(), wanted, 1e3 * own, 1e3 * peer, ratios.back()});
  }
  table.add({"all", "geometric mean", "", "", "", "", geometric_mean(ratios)});
  table.add({"all", "lowest", "", "", "", "", std::ranges::min(ratios)});
  return table;
}

}  // namespace statelane::bench
