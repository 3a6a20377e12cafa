if(STATELANE_TOOL)
  statelane_benchmark(clamav)
  add_dependencies(bench_clamav statelane_cli)
endif()
