if(STATELANE_TOOL)
  statelane_benchmark(snort statelane_rules)
endif()
