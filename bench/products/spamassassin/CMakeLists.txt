if(STATELANE_TOOL)
  statelane_benchmark(spamassassin)
  add_dependencies(bench_spamassassin statelane_cli)
endif()
