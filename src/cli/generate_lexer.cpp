#include "cli/command.h"
#include "cli/console.h"
#include "cli/generated_text.h"
#include "cli/line_reader.h"
#include "cli/outputs.h"
#include "inputs/sample.h"
#include "statelane/recognize/generate.h"

namespace statelane::cli {
namespace {

constexpr std::string_view kFooterOfLexer =
    R"(Each line of TOKENS is a name, a pattern, and perhaps 'skip' and 'begin CONDITION'. A blank ends
the pattern. The longest match wins, and of equal ones the first rule.

  %x COMMENT
  %define DIGIT [0-9]
  NUMBER          {DIGIT}+(\.{DIGIT}+)?
  SPACE           [ \t\n]+   skip
  OPEN            /\*        skip begin COMMENT
  <COMMENT>CLOSE  \*/        skip begin INITIAL
  <COMMENT>TEXT   [^*]+|\*   skip

Example:
  statelane generate lexer -f json.tokens --train typical.json --name json -o json.c
)";

class GenerateLexer final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.section("Lexer");
    arguments.text({"-f,--file", "TOKENS", "The named patterns"}, options_.file);
    arguments.text({"-o,--output", "FILE", "Where to write it; default standard output"}, output_);
    arguments.text({"--name", "NAME", "How the names in the C file begin; default lexer"},
                   options_.name);
    arguments.list(
        {"--train", "SAMPLE", "Typical input, to choose the hot states; may be repeated"},
        samples_);
    arguments.number({"--hot-states", "N", "The most states to hard-code; default 256"}, 0, 4096,
                     options_.hot_states);
    arguments.number({"--max-states", "N", "The most that determinising may make; default 1000000"},
                     1, 1U << 29, options_.max_states);
  }

  Status run() override {
    if (options_.file.empty()) throw Error("no tokens were given; use -f TOKENS");
    refuse_to_overwrite(output_, {options_.file});
    refuse_to_overwrite(output_, samples_);
    const std::string tokens = read_text_file(options_.file, "a token file is text");
    const std::string sample =
        samples_.empty() ? "" : inputs::read_sample(samples_, inputs::Format::raw);
    if (sample.empty() && !samples_.empty())
      throw Error(samples_.front() + ": the sample is empty");
    options_.sample = sample;
    options_.on_warning = [](const std::string& message) { report(Severity::warning, message); };
    write_generated(output_, to_lexer(tokens, options_));
    return Status::found;
  }

 private:
  LexerOptions options_{.file = ""};
  std::vector<std::string> samples_;
  std::string output_ = "-";
};

const Registered kLexer({"generate lexer", "Write a lexer in C that needs no library",
                         "-f TOKENS [--train SAMPLE] [-o FILE.c]", kFooterOfLexer,
                         []() -> std::unique_ptr<Command> {
                           return std::make_unique<GenerateLexer>();
                         }});

}  // namespace
}  // namespace statelane::cli
