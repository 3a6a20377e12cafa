if(STATELANE_TOOL)
  statelane_benchmark(repeats statelane_repeats statelane_inputs)
  add_dependencies(bench_repeats statelane_cli)
endif()
