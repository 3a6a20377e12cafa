# The papers' experiments, and the pages that show their results.
statelane_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_library(statelane_experiments STATIC ${sources})
statelane_target(statelane_experiments)
target_link_libraries(statelane_experiments PUBLIC statelane_recognize PRIVATE statelane_rules fmt::fmt)
