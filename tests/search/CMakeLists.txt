if(STATELANE_TOOL)
  statelane_test(search_test statelane_search PkgConfig::PCRE2)
endif()
