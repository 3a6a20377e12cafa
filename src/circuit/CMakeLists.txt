# Rule sets as Verilog.
statelane_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_library(statelane_circuit STATIC ${sources})
add_library(statelane::circuit ALIAS statelane_circuit)
statelane_target(statelane_circuit)
target_link_libraries(statelane_circuit PUBLIC statelane PRIVATE fmt::fmt)
