#include "module.h"

#include "statelane/error.h"
#include "statelane/version.h"
#include "text.h"

namespace statelane::python {
namespace {

template <class... Details>
void raise(const char* name, const Error& error, Details... details) {
  const py::object type = py::module_::import("statelane._errors").attr(name);
  PyErr_SetObject(type.ptr(), type(readable(error.what()), details...).ptr());
}

void translate(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const PatternError& error) {
    raise("PatternError", error, error.index(), error.position(),
          error.kind() == PatternError::Kind::unsupported);
  } catch (const LimitError& error) {
    raise("LimitError", error, error.index());
  } catch (const FormatError& error) {
    raise("FormatError", error);
  } catch (const Error& error) {
    raise("Error", error);
  }
}

}  // namespace
}  // namespace statelane::python

PYBIND11_MODULE(_native, module) {
  using namespace statelane::python;
  py::register_local_exception_translator(translate);
  module.def("version", statelane::version);
  module.def("instruction_set", statelane::instruction_set);
  bind_database(module);
  bind_pattern_set(module);
  bind_rules(module);
  bind_index(module);
}
