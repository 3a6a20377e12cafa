find_package(fmt REQUIRED)
pkg_check_modules(HWY REQUIRED libhwy)
pkg_check_modules(PCRE2 REQUIRED IMPORTED_TARGET GLOBAL libpcre2-8)
pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET libxxhash)

# The scanning library. It links no format library.
statelane_sources(sources support syntax automata simulate scan)
add_library(statelane STATIC ${sources})
add_library(statelane::statelane ALIAS statelane)
statelane_target(statelane)
target_compile_features(statelane PUBLIC cxx_std_20)
target_compile_definitions(statelane PRIVATE STATELANE_VERSION="${PROJECT_VERSION}")
target_include_directories(statelane PUBLIC ${PROJECT_SOURCE_DIR}/include)
# Only Highway's headers are used.
target_include_directories(statelane SYSTEM PRIVATE ${HWY_INCLUDE_DIRS})
target_link_libraries(statelane PRIVATE fmt::fmt PkgConfig::PCRE2 PkgConfig::XXHASH)
include(syntax/unicode/Tables.cmake)

if(STATELANE_HS)
  add_subdirectory(hs)
endif()

if(STATELANE_TOOL)
  add_subdirectory(search)
  add_subdirectory(cli)
endif()
