# What joins the substring index to the layers beside it: patterns, and sequence files.
statelane_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_library(statelane_find STATIC ${sources})
statelane_target(statelane_find)
target_link_libraries(statelane_find PUBLIC statelane_index statelane_search PRIVATE fmt::fmt)
