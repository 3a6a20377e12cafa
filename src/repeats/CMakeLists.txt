# Tandem repeats.
statelane_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_library(statelane_repeats STATIC ${sources})
add_library(statelane::repeats ALIAS statelane_repeats)
statelane_target(statelane_repeats)
target_link_libraries(statelane_repeats PUBLIC statelane PRIVATE fmt::fmt)
