# The package is put together in the build's python/statelane, where tests and setup.py find it.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)
set(package ${CMAKE_CURRENT_BINARY_DIR}/statelane)

statelane_sources(sources binding)
Python_add_library(statelane_python MODULE WITH_SOABI ${sources})
statelane_target(statelane_python HEADERS none)
set_target_properties(statelane_python PROPERTIES OUTPUT_NAME _native
                                                  LIBRARY_OUTPUT_DIRECTORY ${package})
target_link_libraries(statelane_python PRIVATE statelane_search statelane_index pybind11::headers)
# Another module may bring its own copy of the library, or of another release.
target_link_options(statelane_python PRIVATE LINKER:--exclude-libs,ALL)

file(MAKE_DIRECTORY ${package})
file(GLOB files CONFIGURE_DEPENDS statelane/*.py statelane/*.pyi statelane/py.typed)
foreach(file ${files})
  cmake_path(GET file FILENAME name)
  file(CREATE_LINK ${file} ${package}/${name} SYMBOLIC)
endforeach()

# For the tests and the benchmark.
set(STATELANE_PYTHON_COMMAND ${Python_EXECUTABLE} -B PARENT_SCOPE)
