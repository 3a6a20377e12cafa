if(STATELANE_TOOL)
  statelane_test(clamav_test statelane_rules)
endif()
