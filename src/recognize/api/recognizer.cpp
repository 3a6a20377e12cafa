#include "statelane/recognize/recognizer.h"

#include "recognize/automaton_parts.h"
#include "recognize/registry.h"

namespace statelane {

struct Recognizer::Parts {
  Parts(Automaton source, std::string_view text, std::optional<StateOrder> given)
      : automaton(std::move(source)),
        order(std::move(given)),
        algorithm(find_algorithm(recognize::Parameters(text), automaton.parts().dfa.has_value())),
        dfa(algorithm.info.needs_dfa ? &recognize::dfa_of(automaton) : nullptr),
        nfa(dfa == nullptr ? recognize::nfa_of(automaton) : nullptr),
        coding(dfa != nullptr ? dfa->alphabet : nfa->alphabet, dfa == nullptr) {
    if (order && !order->fits(automaton)) throw Error("the state order is another automaton's");
    build(text);
  }

  void build(std::string_view text) {
    recognize::Parameters parameters(text);
    auto made =
        algorithm.make({automaton, dfa, nfa.get(), coding, order ? &*order : nullptr}, parameters);
    name = parameters.finish();
    engine = std::move(made);
  }

  void restart() {
    engine->restart();
    begun = strayed = false;
  }

  template <class Symbols>
  void translate_and_feed(Symbols symbols) {
    begun = true;
    for (std::size_t at = 0; at < symbols.size() && !strayed && engine->alive(); at += kPiece) {
      units.clear();
      const Symbols piece(symbols.data() + at, std::min(kPiece, symbols.size() - at));
      strayed = !coding.append(piece, units);
      engine->feed(bytes_of(units));
    }
  }

  template <class Symbols>
  bool translate_and_accept(Symbols symbols) {
    restart();
    translate_and_feed(symbols);
    const bool verdict = !strayed && engine->accepted();
    restart();
    return verdict;
  }

  template <class String>
  void translate_and_classify(std::span<const String> strings, u8* verdicts) {
    std::vector<std::size_t> ends;
    std::vector<std::size_t> strays;
    std::vector<std::string_view> views;
    for (std::size_t first = 0; first < strings.size(); first += views.size()) {
      units.clear();
      ends.clear();
      views.clear();
      for (std::size_t i = first; i < strings.size() && units.size() < 16 * kPiece; ++i) {
        if (!coding.append(strings[i], units)) strays.push_back(i);
        ends.push_back(units.size());
      }
      std::size_t begin = 0;
      for (const std::size_t end : ends) {
        views.emplace_back(units.data() + begin, end - begin);
        begin = end;
      }
      engine->classify(views, verdicts + first);
    }
    for (const std::size_t i : strays) verdicts[i] = 0;
  }

  // Symbols are translated this many at a time, so that their units stay in the cache.
  static constexpr std::size_t kPiece = 1 << 16;

  Automaton automaton;
  std::optional<StateOrder> order;
  const recognize::Algorithm& algorithm;
  const automata::Dfa* dfa;
  std::shared_ptr<const automata::Graph> nfa;
  recognize::Coding coding;
  std::unique_ptr<recognize::Engine> engine;
  std::string name;
  std::string units;
  bool begun = false;    // something was fed since the last restart
  bool strayed = false;  // and it had a symbol outside the alphabet, which the engine never saw
};

namespace {

void check_batch(std::size_t strings, std::size_t verdicts) {
  if (strings != verdicts) throw Error("a batch needs as many verdicts as strings");
}

}  // namespace

Recognizer::Recognizer(Automaton automaton, std::string_view algorithm)
    : parts_(std::make_unique<Parts>(std::move(automaton), algorithm, std::nullopt)) {}
Recognizer::Recognizer(Automaton automaton, std::string_view algorithm, StateOrder order)
    : parts_(std::make_unique<Parts>(std::move(automaton), algorithm, std::move(order))) {}
Recognizer::Recognizer(Recognizer&&) noexcept = default;
Recognizer& Recognizer::operator=(Recognizer&&) noexcept = default;
Recognizer::~Recognizer() = default;

bool Recognizer::accepts(std::string_view text) {
  Parts& parts = *parts_;
  if (!parts.coding.keeps_text()) return parts.translate_and_accept(text);
  if (parts.begun) parts.restart();
  return parts.engine->accepts(bytes_of(text));
}

bool Recognizer::accepts(std::span<const std::uint32_t> symbols) {
  return parts_->translate_and_accept(symbols);
}

void Recognizer::accepts_each(std::span<const std::string_view> strings,
                              std::span<std::uint8_t> verdicts) {
  check_batch(strings.size(), verdicts.size());
  if (parts_->coding.keeps_text()) {
    parts_->engine->classify(strings, verdicts.data());
  } else {
    parts_->translate_and_classify(strings, verdicts.data());
  }
  restart();
}

void Recognizer::accepts_each(std::span<const std::vector<std::uint32_t>> strings,
                              std::span<std::uint8_t> verdicts) {
  check_batch(strings.size(), verdicts.size());
  parts_->translate_and_classify(strings, verdicts.data());
  restart();
}

void Recognizer::feed(std::string_view text) {
  if (parts_->coding.keeps_text()) {
    parts_->begun = true;
    parts_->engine->feed(bytes_of(text));
  } else {
    parts_->translate_and_feed(text);
  }
}

void Recognizer::feed(std::span<const std::uint32_t> symbols) {
  parts_->translate_and_feed(symbols);
}

bool Recognizer::accepted() const { return !parts_->strayed && parts_->engine->accepted(); }
bool Recognizer::alive() const { return !parts_->strayed && parts_->engine->alive(); }
void Recognizer::restart() { parts_->restart(); }

void Recognizer::forget() {
  parts_->build(parts_->name);
  restart();
}

const std::string& Recognizer::algorithm() const noexcept { return parts_->name; }

Counters Recognizer::counters(Core core) const {
  Counters sum;
  parts_->engine->count(core, sum);
  return sum;
}

std::vector<TraceArray> Recognizer::arrays() const {
  std::vector<TraceArray> list;
  parts_->engine->show(list);
  if (parts_->strayed && !list.empty()) list.front().values = {automata::Dfa::kNone};
  return list;
}

}  // namespace statelane
