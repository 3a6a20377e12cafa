// Each kind is a command of its own, with its own flags, registered as "generate KIND".

#include "statelane/recognize/generate.h"

#include <filesystem>

#include "circuit/rule_nfa.h"
#include "cli/automaton_flags.h"
#include "cli/generated_text.h"
#include "cli/sample_lines.h"

namespace statelane::cli {
namespace {

constexpr std::string_view kUsage = "(-a AUTOMATON | -e PATTERN | -f WORDS) [-o FILE]";

constexpr std::string_view kFooterOfC =
    R"(It defines int NAME(const char *text, size_t length), which returns 1 to accept. Unless the
tokens are bytes, it takes const uint32_t *symbols instead.

Example:
  statelane generate c -e '\d{4}-\d\d-\d\d' --name is_date --style goto -o date.c
)";

constexpr std::string_view kFooterOfDot = R"(Examples:
  statelane generate dot -e '(a|b)*abb' | dot -Tsvg > automaton.svg
  statelane generate dot --mnfau -e 'A+[AB]{3}D'
)";

constexpr std::string_view kFooterOfAtt =
    R"(Labels are names if the symbols have them. Otherwise they are bytes' numbers, and 256 is the
byte 0.

Examples:
  statelane generate att -f words.txt | fstcompile --acceptor > words.fst
  statelane generate att -e 'ab+' --save-symbols ab.syms -o ab.att
)";

// Writes one automaton as one text.
class Generate : public Command {
 public:
  void declare(Arguments& arguments) override {
    automaton_.declare(arguments);
    arguments.section("Output");
    arguments.text({"-o,--output", "FILE", "Where to write it; default standard output"}, output_);
  }

 protected:
  [[nodiscard]] const AutomatonFlags& automaton() const noexcept { return automaton_; }
  [[nodiscard]] const std::string& output() const noexcept { return output_; }

  virtual void protect_inputs_from(const std::string& output) const {
    automaton_.protect_from(output);
  }

  [[nodiscard]] Status write(std::string_view text) const {
    if (output_ != "-") protect_inputs_from(output_);
    write_generated(output_, text);
    return Status::found;
  }

 private:
  AutomatonFlags automaton_;
  std::string output_ = "-";
};

class GenerateC final : public Generate {
 public:
  void declare(Arguments& arguments) override {
    Generate::declare(arguments);
    arguments.text({"--name", "NAME", "The function's; default recognize"}, options_.name);
    arguments.choice({"--style", "STYLE", "The form of the code"}, {"table", "goto"}, style_);
    order_.declare(arguments);
  }

  Status run() override {
    const Automaton loaded = automaton().load();
    options_.style = style_ == "goto" ? COptions::Style::jumps : COptions::Style::table;
    options_.order = order_.load(loaded, false);
    return write(to_c(loaded, options_));
  }

 private:
  void protect_inputs_from(const std::string& output) const override {
    Generate::protect_inputs_from(output);
    order_.protect_from(output);
  }

  OrderFlags order_;
  COptions options_;
  std::string style_;
};

template <std::string (*to_text)(const Automaton&)>
class GenerateGraph : public Generate {
 public:
  void declare(Arguments& arguments) override {
    Generate::declare(arguments);
    arguments.toggle("--nfa", "Do not determinise it", as_given_);
  }

  Status run() override { return write(to_text(load())); }

 protected:
  [[nodiscard]] Automaton load() const { return automaton().load(!as_given_); }

 private:
  bool as_given_ = false;
};

class GenerateDot final : public GenerateGraph<to_dot> {
 public:
  void declare(Arguments& arguments) override {
    GenerateGraph::declare(arguments);
    arguments.toggle("--mnfau", "Draw the automaton of 'generate verilog'; -f then takes rules",
                     mnfau_);
    arguments.exclusive({"--nfa", "--mnfau"});
  }

  Status run() override {
    if (!mnfau_) return GenerateGraph::run();
    return write(Circuit::compile(automaton().as_rules().patterns(circuit::check_pattern)).dot());
  }

 private:
  bool mnfau_ = false;
};

class GenerateAtt final : public GenerateGraph<to_att> {
 public:
  void declare(Arguments& arguments) override {
    GenerateGraph::declare(arguments);
    arguments.text({"--save-symbols", "FILE", "Write labels as names, and their symbol table here"},
                   table_);
  }

  Status run() override {
    if (table_.empty()) return GenerateGraph::run();
    if (std::filesystem::absolute(table_).lexically_normal() ==
        std::filesystem::absolute(output()).lexically_normal()) {
      throw Error("the automaton and its symbol table need a file each");
    }
    protect_inputs_from(table_);
    const AttText text = to_att_with_symbols(load());
    const Status status = write(text.arcs);
    write_generated(table_, text.symbols);
    return status;
  }

 private:
  std::string table_;
};

template <class Kind>
std::unique_ptr<Command> make() {
  return std::make_unique<Kind>();
}

const Registered kGenerate(
    {.name = "generate",
     .summary = "Write source code, a lexer, a drawing, an automaton or a circuit"});
const Registered kC({"generate c", "Write a C function that needs no library", kUsage, kFooterOfC,
                     make<GenerateC>});
const Registered kDot({"generate dot", "Write a drawing for Graphviz", kUsage, kFooterOfDot,
                       make<GenerateDot>});
const Registered kAtt({"generate att", "Write an acceptor in the AT&T text format, for OpenFst",
                       kUsage, kFooterOfAtt, make<GenerateAtt>});

}  // namespace
}  // namespace statelane::cli
