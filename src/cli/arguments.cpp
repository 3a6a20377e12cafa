// The only file that includes CLI11, which is slow to compile.

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <charconv>

#include "cli/command.h"
#include "cli/console.h"
#include "statelane/error.h"

namespace statelane::cli {
namespace {

class Parser final : public Arguments {
 public:
  explicit Parser(const CommandEntry& entry) : entry_(entry) {
    app_.set_help_flag("-h,--help");
    app_.allow_extras();
  }

  void section(const std::string& title) override { help_ += fmt::format("\n{}:\n", title); }

  void toggle(const std::string& names, const std::string& help, bool& target) override {
    describe({names, "", help});
    app_.add_flag_callback(names, [&target] { target = true; });
  }

  void text(const Flag& flag, std::string& target) override {
    add(flag, [&target, names = flag.names](const CLI::results_t& values) {
      if (values.size() > 1) throw Error(fmt::format("{} may be given only once", names));
      if (values.front().empty()) throw Error(fmt::format("{} needs a value", names));
      target = values.front();
    });
  }

  void choice(const Flag& flag, const std::vector<std::string>& choices,
              std::string& target) override {
    const std::string all = fmt::format("{}", fmt::join(choices, ", "));
    add({flag.names, flag.value, flag.help + ": " + all},
        [&target, choices, all, names = flag.names](const CLI::results_t& values) {
          target = values.back();
          if (std::find(choices.begin(), choices.end(), target) == choices.end()) {
            throw Error(fmt::format("{} takes one of {}, not '{}'", names, all, target));
          }
        });
  }

  void number(const Flag& flag, unsigned least, unsigned most, unsigned& target) override {
    add(flag, [&target, least, most, names = flag.names](const CLI::results_t& values) {
      const std::string& text = values.back();
      const auto result = std::from_chars(text.data(), text.data() + text.size(), target);
      if (result.ec != std::errc() || *result.ptr != '\0' || target < least || target > most) {
        throw Error(
            fmt::format("{} takes a number from {} to {}, not '{}'", names, least, most, text));
      }
    });
  }

  void list(const Flag& flag, std::vector<std::string>& target) override {
    add(flag, [&target](const CLI::results_t& values) { target = values; });
  }

  void operands(std::vector<std::string>& target) override { operands_ = &target; }

  void exclusive(const std::vector<std::string>& names) override {
    for (std::size_t i = 0; i < names.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) app_.get_option(names[i])->excludes(names[j]);
    }
  }

  bool parse(const std::vector<std::string>& words) {
    try {
      app_.parse(std::vector(words.rbegin(), words.rend()));
      take_operands();
      return true;
    } catch (const CLI::CallForHelp&) {
      print(fmt::format("{}.\n\nUsage: statelane {} {}\n{}\n{}", entry_.summary, entry_.name,
                        entry_.usage, help_, entry_.footer));
      return false;
    } catch (const std::runtime_error& error) {
      throw Error(fmt::format("{}; see 'statelane {} --help'", error.what(), entry_.name));
    }
  }

 private:
  void add(const Flag& flag, const std::function<void(const CLI::results_t&)>& take) {
    describe(flag);
    const auto callback = [take](const CLI::results_t& values) {
      take(values);
      return true;
    };
    app_.add_option(flag.names, CLI::callback_t(callback), std::string())
        ->type_name(flag.value)
        ->take_all();
  }

  void describe(const Flag& flag) {
    std::string names = flag.names.starts_with("--") ? "    " + flag.names : flag.names;
    if (const std::size_t comma = names.find(','); comma != std::string::npos) {
      names.insert(comma + 1, " ");
    }
    help_ += fmt::format("  {:<25} {}\n", names + ' ' + flag.value, flag.help);
  }

  // As a list of CLI11's, a path such as [a,b] would be split.
  void take_operands() {
    bool flags_ended = false;
    for (std::string& word : app_.remaining()) {
      if (!flags_ended && word == "--") {
        flags_ended = true;
      } else if (!flags_ended && word.size() > 1 && word.starts_with('-')) {
        throw Error(fmt::format("unknown flag {}", word));
      } else if (operands_ == nullptr) {
        throw Error(fmt::format("unexpected argument '{}'", word));
      } else {
        operands_->push_back(std::move(word));
      }
    }
  }

  const CommandEntry& entry_;
  CLI::App app_;
  std::string help_;
  std::vector<std::string>* operands_ = nullptr;
};

}  // namespace

bool parse(const CommandEntry& entry, Command& command, const std::vector<std::string>& words) {
  Parser parser(entry);
  command.declare(parser);
  return parser.parse(words);
}

}  // namespace statelane::cli
