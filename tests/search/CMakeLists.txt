if(STATELANE_TOOL)
  statelane_test(search_test statelane_search PkgConfig::STATELANE_PCRE2)
endif()
