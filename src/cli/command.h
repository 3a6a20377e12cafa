// A subcommand, and the way it declares its flags.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace statelane::cli {

// As grep's.
enum class Status { found = 0, nothing_found = 1, trouble = 2 };

// `names` is like "-f,--file". `value` is what the help calls the flag's value.
class Arguments {
 public:
  struct Flag {
    std::string names;
    std::string value;
    std::string help;
  };

  virtual ~Arguments() = default;

  // The heading in the help for the flags that follow.
  virtual void section(const std::string& title) = 0;
  virtual void toggle(const std::string& names, const std::string& help, bool& target) = 0;
  virtual void text(const Flag& flag, std::string& target) = 0;
  virtual void choice(const Flag& flag, const std::vector<std::string>& choices,
                      std::string& target) = 0;
  virtual void number(const Flag& flag, unsigned least, unsigned most, unsigned& target) = 0;
  // A flag that may be repeated.
  virtual void list(const Flag& flag, std::vector<std::string>& target) = 0;
  // The arguments that belong to no flag.
  virtual void operands(std::vector<std::string>& target) = 0;
  // At most one of these flags, all declared before, may be given.
  virtual void exclusive(const std::vector<std::string>& names) = 0;
};

class Command {
 public:
  virtual ~Command() = default;

  virtual void declare(Arguments& arguments) = 0;
  // Throws Error.
  [[nodiscard]] virtual Status run() = 0;
};

// A command without `make` has kinds, each with an entry of its own, named like "generate c".
struct CommandEntry {
  std::string_view name;
  std::string_view summary;
  std::string_view usage;   // what follows the name
  std::string_view footer;  // the examples, and other notes
  std::unique_ptr<Command> (*make)();
};

// A command's own file enters it in the list, by defining one of these.
struct Registered {
  explicit Registered(const CommandEntry& entry) noexcept;
};

// In the order of the overview.
[[nodiscard]] std::vector<CommandEntry> commands();

// Returns false if the help was asked for, and printed. Throws Error.
[[nodiscard]] bool parse(const CommandEntry& entry, Command& command,
                         const std::vector<std::string>& words);

}  // namespace statelane::cli
