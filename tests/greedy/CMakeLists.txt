statelane_test(greedy_test PkgConfig::STATELANE_PCRE2)
