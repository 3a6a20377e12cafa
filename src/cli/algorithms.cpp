#include <fmt/core.h>

#include "cli/command.h"
#include "cli/console.h"
#include "statelane/recognize/recognizer.h"

namespace statelane::cli {
namespace {

constexpr std::string_view kAlgorithmsFooter =
    R"(The thesis's names are a core (t: table, h: hard-coded, m: mixed) and then its strategies:
  u1, b1  DSA copies each state that is used to new memory, unbounded or bounded
  2       SpO lays the states out in an order, from --train or --order
  3       AVC swaps the states that are used into the first places
A mixed name has u and b without the 1, and t or h after what only one of its cores does.

Parameters follow a colon. A size is a number of states, or a share such as 25%.
  bound=SIZE      the copies that bounded DSA keeps
  cache=SIZE      the places of AVC's cache
  cacheable=SIZE  with DSA and AVC, the states that AVC handles
  policy=NAME     who leaves when they are full: direct, set (with ways=N), lru or none
  split=SIZE      the states that a mixed algorithm hard-codes
  lanes=N         for hot: 1, 4, 8, 16 or 32
  ahead=N         for srp: how many rows ahead it prefetches
In a mixed algorithm, t.bound or h.policy sets one core's.

Examples:
  statelane recognize -f words.txt --algorithm tb1:bound=10%,policy=lru typed.txt
  statelane recognize -f words.txt --algorithm mbtuh23:split=1000,t.bound=64 typed.txt
)";

class Algorithms final : public Command {
 public:
  void declare(Arguments& /*arguments*/) override {}

  Status run() override {
    std::string text;
    for (const AlgorithmInfo& info : algorithms()) {
      text += fmt::format("{:<12} {}\n", info.name, info.summary);
    }
    print(text);
    return Status::found;
  }
};

const Registered kAlgorithms({"algorithms", "List the recognizers", "", kAlgorithmsFooter,
                              []() -> std::unique_ptr<Command> {
                                return std::make_unique<Algorithms>();
                              }});

}  // namespace
}  // namespace statelane::cli
