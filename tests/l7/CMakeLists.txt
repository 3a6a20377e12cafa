if(STATELANE_TOOL)
  statelane_test(l7_test statelane_rules)
endif()
