#include "cli/outputs.h"
#include "cli/rule_flags.h"
#include "inputs/sample.h"

namespace statelane::cli {
namespace {

constexpr std::string_view kCompileFooter =
    R"(A sample changes how fast the rules run, never what they match.

Examples:
  statelane compile -f rules.txt -o rules.db
  statelane compile -f rules.txt --train yesterday.log -o rules.db
  statelane scan -d rules.db today.log
)";

class Compile final : public Command {
 public:
  void declare(Arguments& arguments) override {
    rules_.declare(arguments);
    arguments.section("Database");
    arguments.text({"-o,--output", "FILE", "Where to save it"}, output_);
    arguments.list({"--train", "SAMPLE", "Tune it to a file or folder; may be repeated"}, samples_);
  }

  Status run() override {
    if (output_.empty()) throw Error("no output was named; use -o DATABASE");
    rules_.protect_from(output_);
    refuse_to_overwrite(output_, samples_);
    rules_.compile(inputs::read_sample(samples_, inputs::Format::automatic)).save(output_);
    return Status::found;
  }

 private:
  RuleFlags rules_;
  std::string output_;
  std::vector<std::string> samples_;
};

const Registered kCompile({"compile", "Save a database, optionally tuned to a sample",
                           "-f RULES... [--train SAMPLE]... -o DATABASE", kCompileFooter,
                           []() -> std::unique_ptr<Command> {
                             return std::make_unique<Compile>();
                           }});

}  // namespace
}  // namespace statelane::cli
