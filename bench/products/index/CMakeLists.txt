if(STATELANE_TOOL)
  find_library(SDSL sdsl REQUIRED)
  pkg_check_modules(DIVSUFSORT64 REQUIRED IMPORTED_TARGET libdivsufsort64)
  statelane_benchmark(index statelane_index ${SDSL} PkgConfig::STATELANE_DIVSUFSORT PkgConfig::DIVSUFSORT64)
  add_dependencies(bench_index statelane_cli)
  # Without this, SDSL counts bits by table.
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64")
    set_source_files_properties(fm_index.cpp PROPERTIES COMPILE_OPTIONS -msse4.2
                                                        SKIP_PRECOMPILE_HEADERS ON)
  endif()
endif()
