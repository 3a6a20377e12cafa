if(STATELANE_TOOL)
  statelane_test(rules_test statelane_rules)
endif()
