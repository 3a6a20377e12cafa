# The substring index.
statelane_find_for(index REQUIRED)

statelane_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_library(statelane_index STATIC ${sources})
add_library(statelane::index ALIAS statelane_index)
statelane_target(statelane_index)
target_link_libraries(statelane_index PUBLIC statelane
                      PRIVATE fmt::fmt PkgConfig::STATELANE_DIVSUFSORT Threads::Threads)
if(STATELANE_UNITY)
  set_target_properties(statelane_index PROPERTIES UNITY_BUILD_MODE GROUP)
  statelane_unit(index_build build)
  statelane_unit(index_query format pattern query)
endif()
