// Generated lexers beside those of flex and re2c, on C and JSON. All are compiled by `cc -O2`, are
// called once for each token from another file, and must find the same tokens.
#include <dlfcn.h>
#include <fmt/core.h>

#include <memory>
#include <stdexcept>

#include "bench/support/process.h"
#include "bench/support/product.h"
#include "statelane/recognize/generate.h"

namespace statelane::bench {
namespace {

// It sums up each token's kind, end and length.
constexpr std::string_view kLexerDriver = R"(#define LEXER_DECLARATIONS_ONLY
#include "lexer.c"
#define ADD(text, length) sum = (sum << 1 | sum >> 63) ^ (uint64_t)(kind + ((text - input) << 8) + ((uint64_t)length << 40))
__attribute__((visibility("default"))) uint64_t tokenize(char *input, size_t size) {
  uint64_t sum = 0;
  int kind;
#if defined(BY_FLEX)
  extern char *yytext;
  extern int yyleng, yylex(void), yylex_destroy(void);
  extern void *yy_scan_buffer(char *, size_t);
  yy_scan_buffer(input, size + 2);
  while ((kind = yylex()) > 0) ADD(yytext, yyleng);
  yylex_destroy();
#elif defined(BY_RE2C)
  extern int re2c_next(const unsigned char **, lexer_token *);
  const unsigned char *at = (const unsigned char *)input;
  lexer_token token;
  while ((kind = re2c_next(&at, &token)) > 0) ADD(token.text, token.length);
#else
  lexer_state lexer;
  lexer_token token;
  lexer_init(&lexer);
  lexer_input(&lexer, input, size, 1);
  while ((kind = lexer_next(&lexer, &token)) > 0) ADD(token.text, token.length);
#endif
  return sum;
}
)";

class CompiledLexer {
 public:
  // `prepare` is a shell command that writes scanner.c, in a folder that holds our lexer.c.
  CompiledLexer(const Folders& folders, const std::string& ours, const std::string& prepare,
                const std::string& flags = "") {
    const TemporaryFolder scratch(folders.build);
    write_file(scratch.path() / "lexer.c", ours);
    write_file(scratch.path() / "driver.c", kLexerDriver);
    const std::string script = fmt::format(
        "cd \"$0\" && {} && cc -O2 -fPIC -fvisibility=hidden -shared {} scanner.c driver.c -o "
        "lexer.so",
        prepare, flags);
    if (Process({"sh", "-c", script, scratch.path()}).wait().status != 0) {
      throw std::runtime_error("this failed: " + script);
    }
    // dlopen would take a path that it has seen before for the same library.
    static int made = 0;
    const Path library = scratch.path() / fmt::format("lexer{}.so", made++);
    std::filesystem::rename(scratch.path() / "lexer.so", library);
    library_.reset(dlopen(library.c_str(), RTLD_NOW));
    if (!library_) throw std::runtime_error(dlerror());
  }

  // The text is followed by two NULs, which flex and re2c need.
  [[nodiscard]] std::uint64_t tokenize(char* text, std::size_t size) const {
    return reinterpret_cast<std::uint64_t (*)(char*, std::size_t)>(
        dlsym(library_.get(), "tokenize"))(text, size);
  }

 private:
  std::unique_ptr<void, int (*)(void*)> library_{nullptr, dlclose};
};

// Every fourth document is the sample, and the others are timed. A document is a file, or one line
// of a .jsonl file.
struct Corpus {
  Corpus(const std::vector<Path>& folders, const std::vector<std::string>& extensions) {
    std::vector<Path> paths;
    for (const Path& folder : folders) {
      for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
        if (std::ranges::count(extensions, entry.path().extension().string()) != 0)
          paths.push_back(entry);
      }
    }
    std::ranges::sort(paths);
    std::size_t documents = 0;
    const auto add = [&](std::string_view text) {
      (documents++ % 4 == 0 ? sample : timed).append(text) += '\n';
    };
    for (const Path& path : paths) {
      const std::string text = read_file(path);
      if (path.extension() != ".jsonl") add(text);
      if (path.extension() == ".jsonl") std::ranges::for_each(split(text, '\n'), add);
    }
    if (timed.empty()) throw std::runtime_error(folders.front().string() + " holds no input");
  }

  std::string sample;
  std::string timed;
};

void add_language(Table& table, const Folders& folders, const char* title,
                  const std::string& language, Corpus corpus) {
  const Path checkout = CHECKOUT;
  const std::string tokens = read_file(checkout / "examples/lexer" / (language + ".tokens"));
  const std::string trained = to_lexer(tokens, {.sample = corpus.sample});
  const std::string copy = "cp lexer.c scanner.c";
  const std::string re2c =
      fmt::format("re2c -i '{}/bench/products/lexer/{}.re' -o scanner.c", CHECKOUT, language);
  std::vector<CompiledLexer> lexers;
  lexers.emplace_back(folders, trained, copy);
  lexers.emplace_back(
      folders, trained,
      fmt::format("flex -Cf -o scanner.c '{}/tests/lexer/peers/{}.l'", CHECKOUT, language),
      "-DBY_FLEX");
  lexers.emplace_back(folders, to_lexer(tokens), copy);
  lexers.emplace_back(folders, to_lexer(tokens, {.hot_states = 0}), copy);
  lexers.emplace_back(folders, trained, copy, "-DLEXER_VECTORS=0");
  const std::size_t first_re2c = lexers.size();
  for (const char* form : {"", " --bit-vectors", " --computed-gotos"}) {
    lexers.emplace_back(folders, trained, re2c + form, "-DBY_RE2C");
  }

  constexpr int kRounds = 21;
  const std::size_t size = corpus.timed.size();
  corpus.timed.append(2, '\0');
  const std::uint64_t expected = lexers.front().tokenize(corpus.timed.data(), size);
  std::vector<double> seconds;
  std::vector<std::vector<double>> leads(lexers.size());
  for (int round = 0; round < kRounds; ++round) {
    for (std::size_t i = 0; i < lexers.size(); ++i) {
      const Stopwatch watch;
      const std::uint64_t found = lexers[i].tokenize(corpus.timed.data(), size);
      const double time = watch.seconds();
      if (found != expected) throw std::runtime_error(fmt::format("{}: the tokens differ", title));
      if (i == 0) seconds.push_back(time);
      leads[i].push_back(time / seconds.back());
    }
  }
  std::vector<double> lead(lexers.size());
  std::ranges::transform(leads, lead.begin(), median);
  const double megabytes = static_cast<double>(size) / kMega;
  table.add({title, megabytes, megabytes / median(seconds), lead[1],
             std::ranges::min(std::span(lead).subspan(first_re2c)), lead[2], lead[3], lead[4]});
}

Table lexer_speeds(const Folders& folders) {
  Table table{{"Input", 28},
              "MB",
              "MB/s",
              "Times flex -Cf",
              "Times re2c",
              "Times untrained",
              "Times table only",
              "Times no vectors"};
  add_language(
      table, folders, "C programs", "c",
      {{"/usr/share/doc/zlib1g-dev/examples", "/usr/share/verilator/include/gtkwave"}, {".c"}});
  add_language(table, folders, "C headers of Linux", "c", {{"/usr/include/linux"}, {".h"}});
  add_language(table, folders, "JSON, indented", "json", {{CMAKE_FOLDER "/Templates"}, {".json"}});
  add_language(table, folders, "JSON, one record a line", "json",
               {{folders.shared / "conformance"}, {".jsonl"}});
  return table;
}

}  // namespace
}  // namespace statelane::bench

int main(int argc, char** argv) {
  return statelane::bench::run_product(argc, argv,
                                       {{"lexer-speed", statelane::bench::lexer_speeds}});
}
