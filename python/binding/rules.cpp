// Rule files, and searches of files.
#include "gil.h"
#include "statelane/search/searcher.h"
#include "support/in_use.h"
#include "text.h"

namespace statelane::python {
namespace {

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
py::tuple search_inputs(Searchers& self, SearchInputs inputs, py::handle sink, bool prompt) {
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
    summary =
        searcher.get(self.rules, self.options).search(std::move(inputs), [&](const Result& result) {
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
  return search_inputs(self, {.paths = std::move(paths), .from_folder = from_folder}, sink, prompt);
}

py::tuple search_stretch(Searchers& self, const std::string& path, u64 from, u64 until,
                         py::handle sink) {
  return search_inputs(self, {.paths = {path}, .range = TextRange{from, until}}, sink, false);
}

py::tuple search_bytes(Searchers& self, py::handle data, py::handle sink, bool prompt) {
  const Text text(data);
  return search_inputs(self, {.bytes = text.bytes()}, sink, prompt);
}

py::object divisible(Searchers& self, const std::string& path) {
  Pool<Searcher>::Lease searcher(self.idle);
  std::optional<Searcher::Splittable> text;
  {
    const Unlocked unlocked;
    text = searcher.get(self.rules, self.options).splittable(path);
  }
  if (!text) return py::none();
  return py::make_tuple(text->text.start, text->text.end, text->context);
}

// The search reports on a thread of its own, which never takes the interpreter's lock. Its results
// wait here until the call that caused them returns.
class Packets {
 public:
  Packets(const Rules& rules, u32 link_type)
      : search_(Searcher(rules).search_packets(
            link_type, [this](const Result& result) { waiting_.push_back(result); })) {}

  py::list write(py::handle data, std::int64_t nanoseconds) {
    const InUse in_use(in_use_, kInUse);
    const Text text(data);
    {
      const Unlocked unlocked;
      search_.write({text.bytes(), std::chrono::nanoseconds(nanoseconds)});
    }
    return take_rows();
  }

  // Returns the results, the troubles and the warnings.
  py::tuple close() {
    const InUse in_use(in_use_, kInUse);
    const SearchSummary summary = [&] {
      const Unlocked unlocked;
      return search_.close();
    }();
    return py::make_tuple(take_rows(), readable_list(summary.troubles),
                          readable_list(summary.warnings));
  }

 private:
  static constexpr const char* kInUse = "the packet scan is in use by another thread";

  py::list take_rows() {
    py::list rows;
    for (const Result& result : std::exchange(waiting_, {})) rows.append(result_row(result));
    return rows;
  }

  std::vector<Result> waiting_;
  PacketSearch search_;
  bool in_use_ = false;
};

RuleOptions rule_options(const py::tuple& row) {
  return {.format = row[0].cast<std::string>(),
          .variables = row[1].cast<std::map<std::string, std::string>>(),
          .ignore_case = row[2].cast<bool>(),
          .fixed_strings = row[3].cast<bool>(),
          .whole_words = row[4].cast<bool>(),
          .errors = row[5].cast<u32>(),
          .mismatches = row[6].cast<u32>()};
}

// The rules, and the content of their files.
py::tuple load_rules(std::vector<std::string> paths, const py::tuple& settings) {
  const RuleOptions options = rule_options(settings);
  std::vector<RuleFile> files;
  Rules rules = [&] {
    const Unlocked unlocked;
    return Rules::compile({.paths = std::move(paths)}, options, &files);
  }();
  py::list rows;
  for (const RuleFile& file : files) {
    rows.append(py::make_tuple(py::bytes(file.name), py::bytes(file.text), file.format));
  }
  return py::make_tuple(std::move(rules), rows);
}

Rules compile_rules(const py::list& rows, const py::tuple& settings) {
  const RuleOptions options = rule_options(settings);
  RuleSources sources;
  for (const py::handle item : rows) {
    const auto row = item.cast<py::tuple>();
    sources.files.push_back(
        {row[0].cast<std::string>(), row[1].cast<std::string>(), row[2].cast<std::string>()});
  }
  const Unlocked unlocked;
  return Rules::compile(sources, options);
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
  list_files(std::move(paths), [&](const ListedFile& file) {
    rows.append(py::make_tuple(path_text(file.path), file.named, readable(file.error)));
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    return Next::proceed;
  });
  return rows;
}

}  // namespace

void bind_rules(py::module_& module) {
  module.def("walk", walk_paths);
  module.def("load_rules", load_rules);
  py::class_<Rules>(module, "Rules", py::module_local())
      .def(py::init(&compile_rules))
      .def("size", &Rules::size)
      .def("faults", fault_rows);
  py::class_<Searchers>(module, "Searcher", py::module_local())
      .def(py::init([](const Rules& rules, unsigned threads, bool raw, bool both_strands,
                       std::optional<bool> overlapping) {
        return std::make_unique<Searchers>(Searchers{rules,
                                                     {.threads = threads,
                                                      .raw = raw,
                                                      .both_strands = both_strands,
                                                      .overlapping = overlapping}});
      }))
      .def("search_paths", search_paths)
      .def("search_stretch", search_stretch)
      .def("search_bytes", search_bytes)
      .def("divisible", divisible);
  py::class_<Packets>(module, "Packets", py::module_local())
      .def(py::init<const Rules&, u32>())
      .def("write", &Packets::write)
      .def("close", &Packets::close);
}

}  // namespace statelane::python
