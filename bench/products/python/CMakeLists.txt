# A script, which calls the C++ loop through ctypes so that both are timed in one process.
if(STATELANE_PYTHON)
  add_library(bench_python MODULE scan_blocks.cpp)
  statelane_target(bench_python)
  target_link_libraries(bench_python PRIVATE statelane)
  add_dependencies(bench_python statelane_python)
  list(JOIN STATELANE_PYTHON_COMMAND " " python)
  file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/benchmarks/python CONTENT "#!/bin/sh
PYTHONPATH='${PROJECT_BINARY_DIR}/python' exec ${python} '${CMAKE_CURRENT_SOURCE_DIR}/measure.py' \\
  '$<TARGET_FILE:bench_python>' '${PROJECT_BINARY_DIR}/results' \"$@\"
" FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ
                   WORLD_EXECUTE)
endif()
