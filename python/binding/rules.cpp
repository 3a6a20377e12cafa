// Rule files, and searches of files.
#include "gil.h"
#include "inputs/walk.h"
#include "search/api/internals.h"
#include "text.h"

namespace statelane::python {
namespace {

using search::Internals;

struct Searchers {
  Rules rules;
  SearchOptions options;
  Pool<Searcher> idle;
};

// In the order of statelane.Result's fields.
py::tuple result_row(const Result& result) {
  py::dict fields;
  for (const auto& [name, value] : result.fields) {
    const double* number = std::get_if<double>(&value);
    fields[readable(name)] = number != nullptr ? py::object(py::float_(*number))
                                               : readable(std::get<std::string>(value));
  }
  return py::make_tuple(path_text(result.path), readable(result.rule), result.start, result.end,
                        result.line, result.column, py::bytes(result.text), path_text(result.part),
                        result.message, result.packet, readable(result.time),
                        readable(result.source), readable(result.destination), fields,
                        result.distance, readable(result.record),
                        std::string(result.strand == 0 ? 0 : 1, result.strand));
}

// Returns the troubles and the warnings. Unless `prompt`, results go to the sink in batches.
py::tuple search_sources(Searchers& self, search::Sources sources, py::handle sink, bool prompt) {
  constexpr std::size_t kBatch = 1024;
  std::vector<Result> waiting;
  const auto flush = [&] {
    const Locked locked;
    for (const Result& result : waiting) call_back(sink, result_row(result));
    waiting.clear();
  };
  Pool<Searcher>::Lease searcher(self.idle);
  SearchSummary summary;
  {
    const Unlocked unlocked;
    summary = Internals::search(searcher.get(self.rules, self.options), std::move(sources),
                                [&](const Result& result) {
                                  waiting.push_back(result);
                                  if (prompt || waiting.size() == kBatch) flush();
                                  return Next::proceed;
                                });
  }
  flush();
  return py::make_tuple(readable_list(summary.troubles), readable_list(summary.warnings));
}

py::tuple search_paths(Searchers& self, std::vector<std::string> paths, bool from_folder,
                       py::handle sink, bool prompt) {
  return search_sources(self, {.paths = std::move(paths), .from_folder = from_folder}, sink,
                        prompt);
}

py::tuple search_stretch(Searchers& self, const std::string& path, u64 from, u64 until,
                         py::handle sink) {
  return search_sources(self, {.paths = {path}, .stretch = {{from, until}}}, sink, false);
}

py::tuple search_bytes(Searchers& self, py::handle data, py::handle sink, bool prompt) {
  const Text text(data);
  return search_sources(self, {.bytes = bytes_of(text.bytes())}, sink, prompt);
}

py::object divisible(Searchers& self, const std::string& path) {
  Pool<Searcher>::Lease searcher(self.idle);
  std::optional<search::Divisible> text;
  {
    const Unlocked unlocked;
    text = Internals::divisible(searcher.get(self.rules, self.options), path);
  }
  if (!text) return py::none();
  return py::make_tuple(text->start, text->end, text->context);
}

RuleOptions rule_options(const py::tuple& row) {
  return {.format = row[0].cast<std::string>(),
          .variables = row[1].cast<std::map<std::string, std::string>>(),
          .ignore_case = row[2].cast<bool>(),
          .fixed_strings = row[3].cast<bool>(),
          .whole_words = row[4].cast<bool>(),
          .errors = row[5].cast<u32>(),
          .mismatches = row[6].cast<u32>()};
}

py::list read_rules(const std::vector<std::string>& paths, const py::tuple& settings) {
  const RuleOptions options = rule_options(settings);
  std::vector<search::RuleFile> files;
  {
    const Unlocked unlocked;
    files = Internals::read(paths, options);
  }
  py::list rows;
  for (const search::RuleFile& file : files) {
    rows.append(py::make_tuple(py::bytes(file.name), py::bytes(file.text), file.format));
  }
  return rows;
}

Rules compile_rules(const py::list& rows, const py::tuple& settings) {
  const RuleOptions options = rule_options(settings);
  std::vector<search::RuleFile> files;
  for (const py::handle item : rows) {
    const auto row = item.cast<py::tuple>();
    files.push_back(
        {row[0].cast<std::string>(), row[1].cast<std::string>(), row[2].cast<std::string>()});
  }
  const Unlocked unlocked;
  return Internals::compile(files, options);
}

py::list fault_rows(const Rules& rules) {
  constexpr std::array kKinds{"malformed", "unsupported", "doubtful"};
  py::list rows;
  for (const RuleFault& fault : rules.faults()) {
    rows.append(py::make_tuple(kKinds.at(static_cast<std::size_t>(fault.kind)),
                               path_text(fault.file), fault.line, fault.column,
                               readable(fault.rule), readable(fault.cause)));
  }
  return rows;
}

// The path of each file, whether it was named, and why a folder could not be listed.
py::list walk_paths(std::vector<std::string> paths) {
  py::list rows;
  inputs::Walk walk(std::move(paths));
  while (const std::optional<inputs::Entry> entry = walk.next()) {
    rows.append(py::make_tuple(path_text(entry->path), entry->named, readable(entry->error)));
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  }
  return rows;
}

}  // namespace

void bind_rules(py::module_& module) {
  module.def("walk", walk_paths);
  module.def("read_rules", read_rules);
  py::class_<Rules>(module, "Rules", py::module_local())
      .def(py::init(&compile_rules))
      .def("size", &Rules::size)
      .def("faults", fault_rows);
  py::class_<Searchers>(module, "Searcher", py::module_local())
      .def(py::init([](const Rules& rules, unsigned threads, bool raw, bool both_strands) {
        return std::make_unique<Searchers>(
            Searchers{rules, {.threads = threads, .raw = raw, .both_strands = both_strands}});
      }))
      .def("search_paths", search_paths)
      .def("search_stretch", search_stretch)
      .def("search_bytes", search_bytes)
      .def("divisible", divisible);
}

}  // namespace statelane::python
