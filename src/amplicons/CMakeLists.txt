# In-silico PCR.
statelane_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_library(statelane_amplicons STATIC ${sources})
statelane_target(statelane_amplicons)
target_link_libraries(statelane_amplicons PUBLIC statelane_rules PRIVATE fmt::fmt)
