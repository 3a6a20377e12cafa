// Puts one core or two together as an engine.

#include "recognize/thesis/cores.h"
#include "recognize/thesis/engines.h"

namespace statelane::recognize {
namespace {

using Side = Recognizer::Core;

template <class OnlyCore>
class SingleEngine final : public DfaEngine {
 public:
  SingleEngine(const Materials& materials, const Layout& layout, std::span<const u32> order)
      : DfaEngine(*materials.dfa, materials.coding), core_(dfa(), coding(), layout, order) {}

  State walk(State from, Bytes units) override {
    return units.empty() ? from : core_.run(from, units.data(), units.data() + units.size()).state;
  }
  bool accepts(Bytes units) override { return dfa().accepts_in(walk(dfa().start, units)); }
  void classify(Strings strings, u8* verdicts) override {
    for (const std::string_view units : strings) *verdicts++ = accepts(bytes_of(units)) ? 1 : 0;
  }

  bool observe(Bytes units, Observer& observer) override {
    if (units.empty()) return accepts(units);
    return dfa().accepts_in(
        core_.observe(dfa().start, units.data(), units.data() + units.size(), observer).state);
  }

  void count(Side side, Counters& sum) const override {
    if (side != (std::is_same_v<OnlyCore, TableCore> ? Side::code : Side::table)) core_.count(sum);
  }
  void show(std::vector<TraceArray>& arrays) const override {
    DfaEngine::show(arrays);
    core_.show(arrays);
  }

 private:
  OnlyCore core_;
};

template <class CodeCore>
class MixedEngine final : public DfaEngine {
 public:
  MixedEngine(const Materials& materials, const Layout& table, const Layout& code,
              std::span<const u32> order)
      : DfaEngine(*materials.dfa, materials.coding),
        code_(dfa(), coding(), code, order),
        table_(dfa(), coding(), table, order) {}

  State walk(State from, Bytes units) override {
    const u8* const end = units.data() + units.size();
    Stop stop{from, units.data()};
    while (stop.at != end && stop.state != Dfa::kNone) {
      stop = code_.has(stop.state) ? code_.run(stop.state, stop.at, end)
                                   : table_.run(stop.state, stop.at, end);
    }
    return stop.state;
  }

  bool observe(Bytes units, Observer& observer) override {
    const u8* const end = units.data() + units.size();
    Stop stop{dfa().start, units.data()};
    while (stop.at != end && stop.state != Dfa::kNone) {
      stop = observer.branch(Observer::Site::core, code_.has(stop.state))
                 ? code_.observe(stop.state, stop.at, end, observer)
                 : table_.observe(stop.state, stop.at, end, observer);
    }
    return dfa().accepts_in(stop.state);
  }

  void count(Side side, Counters& sum) const override {
    if (side != Side::code) table_.count(sum);
    if (side != Side::table) code_.count(sum);
  }
  void show(std::vector<TraceArray>& arrays) const override {
    DfaEngine::show(arrays);
    code_.show(arrays);
    table_.show(arrays);
  }

 private:
  CodeCore code_;
  TableCore table_;
};

template <class CodeCore>
std::unique_ptr<DfaEngine> with_code(const Materials& materials, const std::optional<Layout>& table,
                                     const Layout& code, std::span<const u32> order) {
  if (table) return std::make_unique<MixedEngine<CodeCore>>(materials, *table, code, order);
  return std::make_unique<SingleEngine<CodeCore>>(materials, code, order);
}

}  // namespace

std::unique_ptr<DfaEngine> make_composed(const Materials& materials, Parameters& parameters) {
  const Layouts layouts = lay_out(parameters, materials.dfa->states());
  const Layout table = layouts.table.value_or(Layout{});
  const Layout code = layouts.code.value_or(Layout{});
  std::optional<StateOrder> wanted;
  std::span<const u32> order;
  if (table.ordered || code.ordered) order = wanted.emplace(materials.order_or_usual()).states();
  if (!layouts.code) return std::make_unique<SingleEngine<TableCore>>(materials, table, order);
  return code.moves() ? with_code<MovingCodeCore>(materials, layouts.table, code, order)
                      : with_code<LinkedCore>(materials, layouts.table, code, order);
}

std::unique_ptr<DfaEngine> make_called(const Materials& materials, Parameters& /*parameters*/) {
  return std::make_unique<SingleEngine<MovingCodeCore>>(
      materials, Layout{.count = materials.dfa->states()}, std::span<const u32>());
}

}  // namespace statelane::recognize
