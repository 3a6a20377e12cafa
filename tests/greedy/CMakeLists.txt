statelane_test(greedy_test PkgConfig::PCRE2)
