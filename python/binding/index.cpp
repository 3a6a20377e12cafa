// The substring index.
#include "gil.h"
#include "statelane/index/build.h"
#include "text.h"

namespace statelane::python {
namespace {

// Returns the troubles and the warnings.
py::tuple build(const std::vector<std::string>& files, const std::string& output, bool small,
                unsigned threads, u64 memory) {
  std::vector<std::string> troubles;
  std::vector<std::string> warnings;
  {
    const Unlocked unlocked;
    build_index(files, output,
                {.layout = small ? IndexLayout::small : IndexLayout::fast,
                 .threads = threads,
                 .memory = memory,
                 .advance = [](u64 /*bytes*/) { heartbeat(); },
                 .trouble = [&](const std::string& text) { troubles.push_back(text); },
                 .warning = [&](const std::string& text) { warnings.push_back(text); }});
  }
  return py::make_tuple(readable_list(troubles), readable_list(warnings));
}

template <auto kQuery>
auto ask(const Index& index, py::handle string) {
  const Text text(string);
  const Unlocked unlocked;
  return (index.*kQuery)(text.bytes());
}

// The document, offset, line and column of each occurrence, as 64-bit numbers.
py::bytes locate(const Index& index, py::handle string) {
  const Text text(string);
  std::vector<u64> numbers;
  {
    const Unlocked unlocked;
    index.locate(text.bytes(), [&](const Occurrence& found) {
      numbers.insert(numbers.end(), {found.document, found.offset, found.line, found.column});
      heartbeat();
      return Next::proceed;
    });
  }
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(u64)};
}

py::list document_paths(const Index& index) {
  py::list paths;
  for (std::size_t number = 0; number < index.document_count(); ++number) {
    paths.append(path_text(index.path(number)));
  }
  return paths;
}

}  // namespace

void bind_index(py::module_& module) {
  module.def("build_index", build);
  py::class_<Index>(module, "Index", py::module_local())
      .def(py::init<const std::string&>())
      .def("contains", ask<&Index::contains>)
      .def("count", ask<&Index::count>)
      .def("documents", ask<&Index::documents>)
      .def("locate", locate)
      .def("paths", document_paths)
      .def("has_changed", &Index::has_changed)
      .def("verify", [](const Index& self) {
        const Unlocked unlocked;
        self.verify();
      });
}

}  // namespace statelane::python
