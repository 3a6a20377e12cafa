if(NOT STATELANE_TOOL OR NOT STATELANE_INSTALL)
  return()
endif()
find_package(Python3 REQUIRED COMPONENTS Interpreter)
set(python Python3::Interpreter -B)

# A program of the C++ examples in the given pages.
function(statelane_examples name library)
  add_custom_command(OUTPUT ${name}.cpp
                     COMMAND ${python} ${CMAKE_CURRENT_SOURCE_DIR}/snippets.py ${name}.cpp ${ARGN}
                     DEPENDS snippets.py pages.py ${ARGN} VERBATIM)
  add_executable(${name} ${name}.cpp)
  target_compile_options(${name} PRIVATE -O0)
  target_link_libraries(${name} PRIVATE ${library})
endfunction()

file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/*.md ${PROJECT_SOURCE_DIR}/docs/*.md)
list(REMOVE_ITEM pages ${PROJECT_SOURCE_DIR}/docs/recognizers.md)
# The shared library, which shows that it exports what they use.
statelane_examples(examples statelane::shared_all ${pages})
statelane_examples(recognizer_examples statelane::recognize ${PROJECT_SOURCE_DIR}/docs/recognizers.md)

add_test(NAME Docs.Examples
         COMMAND ${python} ${CMAKE_CURRENT_SOURCE_DIR}/examples.py ${PROJECT_BINARY_DIR})
add_test(NAME Docs.ManPageAndCompletions
         COMMAND ${python} ${CMAKE_CURRENT_SOURCE_DIR}/manual.py ${PROJECT_BINARY_DIR})
