# Rule files to patterns, and the conditions that join them.
statelane_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_library(statelane_rules STATIC ${sources})
statelane_target(statelane_rules)
target_link_libraries(statelane_rules PUBLIC statelane_inputs PRIVATE fmt::fmt PkgConfig::STATELANE_PCRE2)
