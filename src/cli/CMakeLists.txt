find_package(CLI11 REQUIRED)

statelane_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_executable(statelane_cli ${sources})
statelane_target(statelane_cli)
set_target_properties(statelane_cli PROPERTIES OUTPUT_NAME statelane
                                               RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
list(TRANSFORM parts PREPEND statelane_)
target_link_libraries(statelane_cli PRIVATE ${parts} CLI11::CLI11 fmt::fmt)
