// Runs a Trial, and shrinks it if it fails.
#include <algorithm>
#include <stdexcept>

#include "scan/harness.h"

namespace statelane::test {
namespace {

using Pieces = std::vector<std::string_view>;

Matches scan_restlessly(Scanner& scanner, const Pieces& pieces, Random& random) {
  const Database& database = scanner.database();
  Scanner other = Access::scanner(database, random_tuning(random));
  Stream stream(database);
  Matches found;
  u64 promised = 0;
  const auto keep = [&](const Matches& more) {
    for (const Match& match : more) {
      if (match.start != 0 && match.start < promised) {
        throw std::logic_error(testing::PrintToString(match) + " starts before earliest_start()");
      }
    }
    append(found, more);
  };
  for (const std::string_view piece : pieces) {
    keep(write_piece(random.one_in(2) ? scanner : other, stream, piece));
    promised = std::max(promised, Access::state(stream).earliest_start(Access::image(database)));
    if (random.one_in(3)) stream = Stream(stream);
    if (random.one_in(3)) stream = Stream::expand(database, stream.compress());
  }
  keep(close_stream(other, stream));
  return sorted(found);
}

Matches scan_joined(Scanner& scanner, std::string_view input, const Pieces& pieces) {
  const scan::Image image = Access::image(scanner.database());
  Stream stream(scanner.database());
  Matches found;
  auto keep = [&](const Match& match) { found.push_back(match); };
  for (const std::string_view piece : pieces) {
    Stream ahead(scanner.database());
    const std::size_t offset = piece.data() - input.data();
    const std::size_t context = std::min(offset, scan::StreamState::context_for(image));
    Access::state(ahead).start_at(image, offset, bytes_of(input.substr(offset - context, context)));
    append(found, write_piece(scanner, ahead, piece));
    Access::engine(scanner).join(image, Access::state(stream), bytes_of(piece),
                                 Access::state(ahead), detail::sink_of(keep));
  }
  append(found, close_stream(scanner, stream));
  found = sorted(found);
  const auto same = [](const Match& a, const Match& b) { return a.id == b.id && a.end == b.end; };
  found.erase(std::unique(found.begin(), found.end(), same), found.end());
  return found;
}

Matches scan_as(const Trial& trial, Scanner& scanner, std::string_view input) {
  Random random(trial.cut_seed);
  const Pieces pieces = cut_randomly(input, random);
  Matches found;
  switch (trial.mode) {
    case Mode::block:
      return scan_block(scanner, input);
    case Mode::stream:
      return scan_stream(scanner, pieces);
    case Mode::restless_stream:
      return scan_restlessly(scanner, pieces, random);
    case Mode::joined:
      return scan_joined(scanner, input, pieces);
    case Mode::vectored:
      const std::vector<std::string> apart(pieces.begin(), pieces.end());
      scanner.scan_vectored(Pieces(apart.begin(), apart.end()),
                            [&](const Match& match) { found.push_back(match); });
  }
  return sorted(found);
}

std::string difference(const Matches& found, const Matches& expected) {
  const auto [ours, theirs] =
      std::mismatch(found.begin(), found.end(), expected.begin(), expected.end());
  return "found " + (ours == found.end() ? "no more" : testing::PrintToString(*ours)) +
         " where the reference has " +
         (theirs == expected.end() ? "no more" : testing::PrintToString(*theirs));
}

// Empty if all is well. Throws PatternError.
std::string fault_of(const Trial& trial) {
  const bool sampled = trial.sampled && !trial.inputs.empty();
  const Database database = Database::compile(
      trial.patterns, {.streams = trial.mode != Mode::block && trial.mode != Mode::vectored,
                       .sample = sampled ? trial.inputs.front() : std::string_view()});
  Scanner scanner = Access::scanner(database, trial.tuning);
  const Reference reference(trial.patterns);
  try {
    for (const std::string& input : trial.inputs) {
      const Matches found = scan_as(trial, scanner, input);
      const Matches expected = reference.matches(input);
      if (found != expected) return difference(found, expected);
    }
  } catch (const LimitError&) {
    return "";  // PCRE2 gave up, and the scanner said so
  } catch (const std::exception& error) {
    return error.what();
  }
  return "";
}

class Shrinker {
 public:
  explicit Shrinker(Trial& trial) : trial_(trial) {}

  void shrink() {
    for (int pass = 0; pass < 2; ++pass) {
      remove_parts(trial_.inputs);
      remove_parts(trial_.patterns);
      attempt(trial_.mode, Mode::block);
      attempt(trial_.sampled, false);
      attempt(trial_.tuning.learn_eagerly, false);
      attempt(trial_.tuning.window, std::size_t{0});
      attempt(trial_.tuning.filter, Tuning::Filter::automatic);
      for (std::string& input : trial_.inputs) remove_parts(input);
      for (Pattern& pattern : trial_.patterns) simplify(pattern);
    }
  }

 private:
  // Keeps the change if the trial still fails.
  template <class T>
  bool attempt(T& part, T simpler) {
    if (attempts_left_ == 0) return false;
    --attempts_left_;
    std::swap(part, simpler);
    try {
      if (!fault_of(trial_).empty()) return true;
    } catch (const PatternError&) {  // NOLINT(bugprone-empty-catch): the simpler one is no pattern
    }
    std::swap(part, simpler);
    return false;
  }

  template <class Items>
  void remove_parts(Items& items) {
    for (std::size_t size = items.size(); size > 0; size = size > 8 ? size / 2 : size - 1) {
      for (std::size_t at = 0; at + size <= items.size() && attempts_left_ > 0;) {
        Items fewer = items;
        fewer.erase(fewer.begin() + at, fewer.begin() + at + size);
        if (!attempt(items, fewer)) at += items.size() > 60 ? size : 1;
      }
    }
  }

  void simplify(Pattern& pattern) {
    attempt(pattern, Pattern(pattern.text, pattern.flags));
    for (u32 bit = 1; bit <= static_cast<u32>(pattern.flags); bit *= 2) {
      attempt(pattern.flags, static_cast<Flags>(static_cast<u32>(pattern.flags) & ~bit));
    }
    remove_parts(pattern.text);
  }

  Trial& trial_;
  std::size_t attempts_left_ = 4000;
};

std::string listing(const Trial& trial) {
  constexpr std::array kModes{"block", "vectored", "stream", "restless stream", "joined"};
  std::string text = "\n  " + describe(trial.tuning) + (trial.sampled ? " sampled " : " ") +
                     kModes.at(static_cast<std::size_t>(trial.mode));
  for (const Pattern& pattern : trial.patterns) text += "\n  pattern " + describe(pattern);
  for (const std::string& input : trial.inputs) {
    Random random(trial.cut_seed);
    text += "\n  input " + testing::PrintToString(trial.mode == Mode::block
                                                      ? Pieces{input}
                                                      : cut_randomly(input, random));
  }
  return text;
}

}  // namespace

testing::AssertionResult agrees_with_reference(Trial trial) {
  for (Pattern& pattern : trial.patterns) {
    const u32 dropped = trial.mode == Mode::joined ? static_cast<u32>(Flags::first_only) : 0;
    pattern.flags = static_cast<Flags>(static_cast<u32>(pattern.flags) & ~dropped);
  }
  try {
    if (fault_of(trial).empty()) return testing::AssertionSuccess();
  } catch (const PatternError& error) {
    return testing::AssertionFailure()
           << error.what() << ": " << describe(trial.patterns.at(error.index()));
  }
  Shrinker(trial).shrink();
  return testing::AssertionFailure() << fault_of(trial) << listing(trial);
}

}  // namespace statelane::test
