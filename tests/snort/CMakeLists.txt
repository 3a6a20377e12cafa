if(STATELANE_TOOL)
  statelane_test(snort_test statelane_rules)
endif()
