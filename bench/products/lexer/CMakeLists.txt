if(STATELANE_TOOL)
  statelane_benchmark(lexer statelane_recognize ${CMAKE_DL_LIBS})
  target_compile_definitions(bench_lexer PRIVATE CHECKOUT="${PROJECT_SOURCE_DIR}"
                                                 CMAKE_FOLDER="${CMAKE_ROOT}")
endif()
