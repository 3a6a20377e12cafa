pkg_check_modules(HWY REQUIRED libhwy)
pkg_check_modules(PCRE2 REQUIRED IMPORTED_TARGET GLOBAL libpcre2-8)
pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET libxxhash)

# The scanning library. It links no format library.
statelane_sources(sources support syntax automata simulate scan)
add_library(statelane STATIC ${sources})
add_library(statelane::statelane ALIAS statelane)
statelane_target(statelane HEADERS none)
target_compile_features(statelane PUBLIC cxx_std_20)
target_compile_definitions(statelane PRIVATE STATELANE_VERSION="${PROJECT_VERSION}")
target_include_directories(statelane PUBLIC ${PROJECT_SOURCE_DIR}/include)
# The stages call each other for every hit, so they are compiled as one unit, which inlines across
# files. So are the other folders, since that halves the time of a build.
if(STATELANE_UNITY)
  set_target_properties(statelane PROPERTIES UNITY_BUILD_MODE GROUP)
  statelane_unit(stages scan/confirm scan/fallback scan/filter scan/report scan/stream scan/sweep)
  set_source_files_properties(scan/engine.cpp scan/pipeline.cpp PROPERTIES UNITY_GROUP stages)
  statelane_unit(plan scan/plan)
  statelane_unit(approximate scan/approximate)
  statelane_unit(database scan/database)
  statelane_unit(automata automata simulate)
  statelane_unit(syntax syntax support)
  statelane_unit(greedy scan/decide scan/greedy)
endif()
# GCC would copy an interval as one vector just after its ends were stored apart, which stalls.
target_compile_options(statelane PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-tree-slp-vectorize>)
# Only Highway's headers are used.
target_include_directories(statelane SYSTEM PRIVATE ${HWY_INCLUDE_DIRS})
target_link_libraries(statelane PRIVATE fmt::fmt PkgConfig::PCRE2 PkgConfig::XXHASH)
include(syntax/unicode/Tables.cmake)

if(STATELANE_HS)
  add_subdirectory(hs)
endif()

# Each other folder with a build file is a part. The command links them all.
set(parts ${STATELANE_PARTS})
if(STATELANE_TOOL)
  file(GLOB parts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
  list(TRANSFORM parts REPLACE "/.*" "")
  list(REMOVE_ITEM parts hs cli)
elseif(search IN_LIST parts)
  list(APPEND parts inputs rules)
endif()
list(REMOVE_DUPLICATES parts)
foreach(part ${parts})
  add_subdirectory(${part})
endforeach()
set(built_parts ${parts} PARENT_SCOPE)

if(STATELANE_TOOL)
  add_subdirectory(cli)
endif()
