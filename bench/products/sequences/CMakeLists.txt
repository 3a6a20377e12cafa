if(STATELANE_TOOL)
  statelane_benchmark(sequences statelane_inputs)
  add_dependencies(bench_sequences statelane_cli)
endif()
