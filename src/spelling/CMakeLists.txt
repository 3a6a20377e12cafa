# The nearest words of a list.
statelane_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_library(statelane_spelling STATIC ${sources})
add_library(statelane::spelling ALIAS statelane_spelling)
statelane_target(statelane_spelling)
target_link_libraries(statelane_spelling PUBLIC statelane PRIVATE fmt::fmt)
