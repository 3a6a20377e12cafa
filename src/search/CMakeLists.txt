# Rules over files, pipes and threads: all of the command but its arguments and output.
statelane_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_library(statelane_search STATIC ${sources})
add_library(statelane::search ALIAS statelane_search)
statelane_target(statelane_search)
target_link_libraries(statelane_search PUBLIC statelane_rules PRIVATE fmt::fmt)
# GCC would load a match's span as one vector just after its ends were stored apart, which stalls.
target_compile_options(statelane_search PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-tree-slp-vectorize>)
