// Compiled patterns: their ends, their greedy matches, and streams.
#include "matches.h"
#include "statelane/search/rules.h"
#include "statelane/statelane.h"
#include "support/in_use.h"
#include "syntax/parser.h"
#include "text.h"

namespace statelane::python {
namespace {

struct Patterns {
  explicit Patterns(Database given) : database(std::move(given)) {}

  Database database;
  Pool<Scanner> scanners;
  Pool<Finder> finders;
  Pool<std::vector<u64>> buffers;
};

struct Feed {
  Stream stream;
  bool in_use = false;
};

py::bytes scan_block(Patterns& self, py::handle data, py::handle sink) {
  Text text(data);
  return list_ends(self.scanners, self.database, self.buffers, text, sink,
                   [&](Scanner& scanner, auto& add) { scanner.scan(text.bytes(), add); });
}

py::bytes write_piece(Patterns& self, Feed& feed, py::handle data, bool last, py::handle sink) {
  const InUse in_use(feed.in_use, kFeedInUse);
  Text text(data);
  return list_ends(self.scanners, self.database, self.buffers, text, sink,
                   [&](Scanner& scanner, auto& add) {
                     if (last) {
                       scanner.close(feed.stream, add);
                     } else if (scanner.write(feed.stream, text.bytes(), add) == Next::stop) {
                       throw Error("an exception has stopped the stream; close it to start again");
                     }
                   });
}

// For each match, the pattern's index, the distance, the number of spans, and each or -1 twice.
void find_matches(Patterns& self, py::handle data, bool only_first, py::handle sink) {
  Text text(data);
  Pool<Finder>::Lease finder(self.finders);
  Numbers numbers(self.buffers, sink);
  const auto add = [&](const Found& found) {
    numbers.add(found.index());
    numbers.add(found.distance());
    numbers.add(found.groups() + 1);
    for (std::size_t number = 0; number <= found.groups(); ++number) {
      const std::optional<Group> group = found.group(number);
      numbers.add(group ? text.start_index(group->start) : ~u64{0});
      numbers.add(group ? text.end_index(group->end) : ~u64{0});
    }
    numbers.end_match();
    return only_first ? Next::stop : Next::proceed;
  };
  numbers.collect(text.is_short() && finder.ready(),
                  [&] { finder.get(self.database).find(text.bytes(), add); });
}

std::unique_ptr<Patterns> compile_patterns(const py::list& rows) {
  const std::vector<Pattern> patterns = patterns_of(rows);
  const Unlocked unlocked;
  return std::make_unique<Patterns>(Database::compile(patterns));
}

// A row as compile_patterns() takes it.
py::tuple pattern_row(const Patterns& self, std::size_t index) {
  const Pattern pattern = self.database.pattern(index);
  return py::make_tuple(py::bytes(pattern.text), static_cast<u32>(pattern.flags),
                        pattern.id.value_or(index), py::bytes(pattern.name), pattern.min_offset,
                        pattern.max_offset, pattern.min_length, pattern.edit_distance,
                        pattern.hamming_distance);
}

py::list group_names(const Patterns& self, std::size_t index) {
  const Pattern pattern = self.database.pattern(index);
  py::list names;
  if (has(pattern.flags, Flags::combination)) return names;
  syntax::Forest forest;
  for (const syntax::GroupName& group : syntax::parse(pattern.text, pattern.flags, forest).names) {
    names.append(py::make_tuple(readable(group.name), group.number));
  }
  return names;
}

void bind_stream(py::module_& module) {
  py::class_<Feed>(module, "Stream", py::module_local())
      .def(py::init([](const Patterns& patterns, std::string_view state) {
        return Feed{state.empty() ? Stream(patterns.database)
                                  : Stream::expand(patterns.database, state)};
      }))
      .def("offset",
           [](Feed& self) {
             const InUse in_use(self.in_use, kFeedInUse);
             return self.stream.offset();
           })
      .def("state", [](Feed& self) {
        const InUse in_use(self.in_use, kFeedInUse);
        return py::bytes(self.stream.compress());
      });
}

}  // namespace

void bind_database(py::module_& module) {
  py::class_<Patterns>(module, "Database", py::module_local())
      .def_static("compile", compile_patterns)
      .def_static("from_bytes",
                  [](std::string_view bytes) {
                    const Unlocked unlocked;
                    return std::make_unique<Patterns>(Database::from_bytes(bytes));
                  })
      .def_static("load",
                  [](const std::string& path) {
                    const Unlocked unlocked;
                    return std::make_unique<Patterns>(Database::load(path));
                  })
      .def("save",
           [](const Patterns& self, const std::string& path) {
             const Unlocked unlocked;
             self.database.save(path);
           })
      .def("to_bytes", [](const Patterns& self) { return py::bytes(self.database.bytes()); })
      .def("size", [](const Patterns& self) { return self.database.size(); })
      .def("pattern", pattern_row)
      .def("group_names", group_names)
      .def("scan", scan_block)
      .def("write", write_piece)
      .def("find", find_matches)
      .def("rules", [](const Patterns& self) {
        const Unlocked unlocked;
        return Rules::from_database(self.database);
      });
  bind_stream(module);
}

}  // namespace statelane::python
