if(STATELANE_TOOL)
  statelane_test(spamassassin_test statelane_rules)
endif()
