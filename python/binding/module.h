// The parts of statelane._native. It deals in plain bytes, numbers and tuples, and the package
// around it makes the API; _native.pyi has the types.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace statelane::python {

namespace py = pybind11;

void bind_database(py::module_& module);
void bind_pattern_set(py::module_& module);
void bind_rules(py::module_& module);
void bind_index(py::module_& module);

}  // namespace statelane::python
