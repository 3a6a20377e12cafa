# Files, archives, captures and mail, as bytes to scan.
statelane_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_library(statelane_inputs STATIC ${sources})
statelane_target(statelane_inputs)
statelane_load_formats(statelane_inputs)
target_link_libraries(statelane_inputs PUBLIC statelane Threads::Threads PRIVATE fmt::fmt)
