// Sets of patterns that change, and their streams.
#include "matches.h"
#include "support/in_use.h"

namespace statelane::python {
namespace {

struct ChangingSet {
  explicit ChangingSet(PatternSet given) : set(std::move(given)) {}

  PatternSet set;
  Pool<SetScanner> scanners;
  Pool<std::vector<u64>> buffers;
};

struct SetFeed {
  SetStream stream;
  bool in_use = false;
};

std::unique_ptr<ChangingSet> make_set(const py::list& rows, bool streams) {
  const std::vector<Pattern> patterns = patterns_of(rows);
  const Unlocked unlocked;
  return std::make_unique<ChangingSet>(PatternSet(patterns, {.streams = streams}));
}

std::vector<u32> change_set(ChangingSet& self, const std::vector<u32>& remove,
                            const py::list& rows) {
  const std::vector<Pattern> add = patterns_of(rows);
  const Unlocked unlocked;
  return self.set.change(remove, add);
}

py::bytes merge_set(ChangingSet& self) {
  const Database database = [&] {
    const Unlocked unlocked;
    return self.set.merge();
  }();
  return {database.bytes()};
}

py::bytes scan_set(ChangingSet& self, py::handle data, const Selection& selection,
                   py::handle sink) {
  Text text(data);
  return list_ends(
      self.scanners, self.set, self.buffers, text, sink,
      [&](SetScanner& scanner, auto& add) { scanner.scan(text.bytes(), add, selection); });
}

py::bytes write_to_set(ChangingSet& self, SetFeed& feed, py::handle data, bool last,
                       const Selection& selection) {
  const InUse in_use(feed.in_use, kFeedInUse);
  Text text(data);
  const auto work = [&](SetScanner& scanner, auto& add) {
    if (last) {
      scanner.close(feed.stream, add, selection);
    } else if (scanner.write(feed.stream, text.bytes(), add, selection) == Next::stop) {
      throw Error("an exception has stopped the stream; close it to start again");
    }
  };
  return list_ends(self.scanners, self.set, self.buffers, text, py::none(), work);
}

}  // namespace

void bind_pattern_set(py::module_& module) {
  py::class_<Selection>(module, "Selection", py::module_local())
      .def(py::init<>())
      .def_static("only", &Selection::only)
      .def_static("without", &Selection::without);
  py::class_<SetFeed>(module, "SetStream", py::module_local())
      .def(py::init<>())
      .def("offset", [](SetFeed& self) {
        const InUse in_use(self.in_use, kFeedInUse);
        return self.stream.offset();
      });
  py::class_<ChangingSet>(module, "PatternSet", py::module_local())
      .def(py::init(&make_set))
      .def("change", change_set)
      .def("merge", merge_set)
      .def("size", [](const ChangingSet& self) { return self.set.size(); })
      .def("contains", [](const ChangingSet& self, u32 id) { return self.set.contains(id); })
      .def("scan", scan_set)
      .def("write", write_to_set);
}

}  // namespace statelane::python
