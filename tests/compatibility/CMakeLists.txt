if(NOT STATELANE_TOOL)
  return()
endif()
find_package(Python3 REQUIRED COMPONENTS Interpreter)
set(replay Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/replay.py ${PROJECT_BINARY_DIR})
set(release ${CMAKE_CURRENT_SOURCE_DIR}/0.1)

# It is built as a user builds: with the public headers alone, and with every warning as an error.
add_executable(program_0_1 0.1/program.cpp)
target_compile_options(program_0_1 PRIVATE -O0 -Wall -Wno-missing-field-initializers -Werror)
target_link_libraries(program_0_1 PRIVATE statelane::search statelane_index statelane_recognize
                                          statelane_circuit statelane_spelling statelane_repeats)

add_test(NAME Compatibility.Commands COMMAND ${replay} ${release}/commands.txt)
add_test(NAME Compatibility.Flags COMMAND ${replay} ${release}/flags.txt)
add_test(NAME Compatibility.Program COMMAND ${replay} ${release}/program.txt)
set_tests_properties(Compatibility.Program PROPERTIES
                     ENVIRONMENT "PROGRAM=$<TARGET_FILE:program_0_1>")
if(STATELANE_PYTHON)
  add_test(NAME Compatibility.Python COMMAND ${replay} ${release}/python.txt)
  list(JOIN STATELANE_PYTHON_COMMAND " " python)
  set_tests_properties(Compatibility.Python PROPERTIES ENVIRONMENT "PYTHON=${python}")
endif()
