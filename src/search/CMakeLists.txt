# Rule files over files, pipes and threads: all of the command but its arguments and output.
statelane_sources(sources ../inputs ../rules ../search)
add_library(statelane_search STATIC ${sources})
statelane_target(statelane_search)
target_link_libraries(statelane_search PUBLIC statelane Threads::Threads PRIVATE fmt::fmt)
