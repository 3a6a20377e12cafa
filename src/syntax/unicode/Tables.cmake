# Adds the generated Unicode tables to the library.
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
find_path(STATELANE_UNICODE_DATA CaseFolding.txt PATHS /usr/share/unicode /usr/share/unicode/ucd
          DOC "The Unicode Character Database" NO_CMAKE_FIND_ROOT_PATH REQUIRED)

add_custom_command(
  OUTPUT unicode_tables.cpp
  COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_LIST_DIR}/generate.py ${STATELANE_UNICODE_DATA}
          unicode_tables.cpp
  DEPENDS ${CMAKE_CURRENT_LIST_DIR}/generate.py ${STATELANE_UNICODE_DATA}/CaseFolding.txt
  VERBATIM)
target_sources(statelane PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/unicode_tables.cpp)
