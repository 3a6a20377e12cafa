if(STATELANE_TOOL)
  statelane_benchmark(repeats statelane_repeats statelane_inputs)
endif()
