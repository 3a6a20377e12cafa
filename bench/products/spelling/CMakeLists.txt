if(STATELANE_TOOL)
  statelane_benchmark(spelling statelane_spelling)
endif()
