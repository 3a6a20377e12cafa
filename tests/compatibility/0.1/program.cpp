// Uses the public headers as release 0.1 had them. It has to build and print the same for ever, so
// do not change it. Structs are filled by position, which shows that their members keep their
// order.
#include <statelane/circuit/circuit.h>
#include <statelane/index/build.h>
#include <statelane/recognize/generate.h>
#include <statelane/recognize/recognizer.h>
#include <statelane/recognize/tune.h>
#include <statelane/repeats/repeats.h>
#include <statelane/search/searcher.h>
#include <statelane/spelling/speller.h>
#include <statelane/statelane.h>

#include <array>
#include <iostream>

using namespace statelane;

namespace {

template <class... Values>
void show(const Values&... values) {
  ((std::cout << values << '|'), ...) << '\n';
}

void scanning() {
  const auto show_match = [](const Match& match) {
    const auto [id, start, end] = match;
    show(id, start, end);
  };
  Pattern bounded("\\d+", Flags::starts | Flags::utf8, 7);
  bounded.name = "number";
  bounded.min_offset = 2;
  bounded.max_offset = 40;
  bounded.min_length = 2;
  Pattern near("colour");
  near.edit_distance = 1;
  const auto on_error = [](const PatternError& error) {
    show(error.index(), error.position(), error.kind() == PatternError::Kind::malformed);
  };
  Database::compile({{"CAT", Flags::caseless | Flags::first_only}, bounded, near, "a)"},
                    {true, "a sample", on_error})
      .save("program.db");
  const Database database = Database::from_bytes(Database::load("program.db").bytes());
  show(database.size(), database.can_stream(), database.pattern(1).name, !version().empty(),
       !instruction_set().empty());

  Scanner scanner(database, {false});
  const std::array<std::string_view, 2> pieces{"cat 1", "2 color cat"};
  show(scanner.scan("12 cat", [](const Match&) { return Next::stop; }) == Next::stop);
  scanner.scan_vectored(pieces, show_match);
  scanner.scan_batch(pieces, [](std::size_t block, const Match& match) { show(block, match.id); });
  Stream stream(scanner.database());
  scanner.write(stream, pieces[0], show_match);
  Stream copy = Stream::expand(database, stream.compress());
  stream.reset();
  show(copy.offset(), stream.offset(), copy.memory() > 0, scanner.memory() > 0);
  scanner.write(copy, pieces[1], show_match);
  scanner.close(copy, show_match);

  Finder(Database::compile({"(?<key>\\w+)=(x)?"})).find("a key=1", [](const Found& found) {
    const Group key = found.group("key").value();
    show(found.id(), found.index(), found.start(), found.end(), found.text(), found.distance(),
         found.groups(), key.start, key.end, key.text, found.group(2).has_value());
  });
  try {
    static_cast<void>(Database::from_bytes("junk"));
  } catch (const FormatError&) {
    show("refused");
  }
}

void show_result(const Result& result) {
  show(result.path, result.part, result.message, result.packet, result.time, result.source,
       result.destination, result.rule, result.start.value_or(99), result.end.value_or(99),
       result.line, result.column, result.text, result.distance.value_or(99), result.record,
       int{result.strand});
  for (const auto& [name, value] : result.fields) {
    std::cout << name << '=';
    std::visit([](const auto& each) { show(each); }, value);
  }
}

void searching() {
  const Rules rules = Rules::parse("key\\d\nb)\n", {"plain", {}, true, false, true, 0, 0});
  const RuleFault& fault = rules.faults()[0];
  show(rules.size(), fault.kind == RuleFault::Kind::malformed, fault.file, fault.line, fault.column,
       fault.rule, fault.cause);
  Searcher searcher(rules, {2, true, false});
  show(searcher.search_bytes("\n KEY1", show_result).matched);
  const SearchSummary summary = searcher.search_paths({"absent"}, show_result);
  show(summary.matched, summary.troubles.at(0), summary.warnings.size());

  Searcher(Rules::load({"examples/network/web.rules"}, {.variables = {{"HOME_NET", "any"}}}))
      .search_paths({"examples/network/traffic.pcap"}, [](const auto& result) {
        show_result(result);
        return Next::stop;
      });
  Searcher(Rules::load({"examples/mail/my.cf"})).search_paths({"examples/mail"}, show_result);
  Searcher(Rules::from_database(Database::compile({"TTG"})), {.both_strands = true})
      .search_bytes(">s\nACAAT\n", show_result);
  Searcher(Rules::parse("colour", {.errors = 1})).search_bytes("color", show_result);
}

void indexing_files() {
  const IndexReport report =
      build_index({"examples/demo/app.log"}, "program.index", {IndexLayout::small, 1, 0, 0, true});
  const Index index("program.index");
  index.verify();
  show(report.documents, report.unreadable, report.document_bytes, index.document_count(),
       index.path(0), index.size(0), index.has_changed(0), index.layout() == IndexLayout::small,
       index.statistics().shards, index.contains("shop"), index.is_suffix("\n"),
       index.count("GET /"), index.documents("shop").size());
  index.locate("shop", [](const Occurrence& found) {
    show(found.document, found.offset, found.line, found.column);
    return Next::proceed;
  });
}

void recognizing() {
  const Automaton automaton = Automaton::from_pattern("ab+", {100, true}).minimised();
  const std::array<std::string_view, 2> sample{"abb", "b"};
  StateOrder::learn(automaton, sample).save("program.order");
  const StateOrder order = StateOrder::load(automaton, "program.order");
  Recognizer recognizer(automaton, "t", order);
  std::array<std::uint8_t, 2> verdicts{};
  recognizer.accepts_each(sample, verdicts);
  recognizer.restart();
  recognizer.feed("a");
  show(automaton.states(), automaton.is_deterministic(), order.fits(automaton), int{verdicts[0]},
       int{verdicts[1]}, recognizer.alive(), recognizer.accepted(), recognizer.algorithm(),
       algorithm_info("t").needs_dfa, algorithms().size() > 168);
  show(Automaton::from_words({"a", "bc"}).accepts("bc"),
       Automaton::from_table({1, {0}, {0}, 0, "x"}).accepts("xx"),
       Automaton::from_arcs({{{0, 1, 5}}, {0}, {1}}).states(),
       Automaton::from_att({to_att(automaton)}).accepts("abb"),
       to_c(automaton, {"f", COptions::Style::jumps, order}).empty(), to_dot(automaton).empty(),
       tune(automaton, sample, {{"t"}, 0.001}).at(0).algorithm);
}

void the_rest() {
  const Circuit made = Circuit::compile(
      {"ab"}, {CircuitOptions::Kind::nfa, CircuitOptions::Table::chip, "ids", 1 << 20});
  show(made.outputs().at(0).id, made.figures().characters, made.files().at(0).name,
       CircuitModel(made).clock({true, 'a', false, true, false}).match_valid);
  const Speller speller({"receive", "believe"});
  for (const auto& [word, distance] : speller.suggest("Recieve", {2, true})) show(word, distance);
  RepeatFinder finder({1, 6, 8, 2, 0, 'N'}, [](const Repeat& repeat) {
    show(repeat.start, repeat.end, repeat.unit, repeat.period(), repeat.copies());
  });
  finder.write("TTCAGCAGCAGT");
  finder.finish();
}

}  // namespace

int main() {
  scanning();
  searching();
  indexing_files();
  recognizing();
  the_rest();
}
