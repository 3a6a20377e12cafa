find_package(CLI11 REQUIRED)
pkg_check_modules(BENCH_LIBRARIES REQUIRED IMPORTED_TARGET re2 libpcre2-8 libxxhash)

# Hyperscan and our libhs export the same names, so both are opened at run time and neither linked.
pkg_check_modules(HYPERSCAN REQUIRED libhs)
list(GET HYPERSCAN_LINK_LIBRARIES 0 hyperscan_library)

statelane_sources(sources support)
add_library(statelane_bench_support STATIC ${sources})
statelane_target(statelane_bench_support)
target_include_directories(statelane_bench_support PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(statelane_bench_support PUBLIC fmt::fmt)
set_property(SOURCE support/product.cpp PROPERTY COMPILE_DEFINITIONS
             BUILD_FOLDER="${PROJECT_BINARY_DIR}" SOURCE_FOLDER="${PROJECT_SOURCE_DIR}")

file(GLOB products CONFIGURE_DEPENDS products/*)
foreach(product ${products})
  add_subdirectory(${product})
endforeach()

statelane_sources(sources contenders data method sections)
add_executable(statelane_bench main.cpp ${sources})
set_target_properties(statelane_bench PROPERTIES OUTPUT_NAME statelane-bench
                                                 RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(statelane_bench SYSTEM PRIVATE ${HYPERSCAN_INCLUDE_DIRS})
target_compile_definitions(statelane_bench PRIVATE PCRE2_CODE_UNIT_WIDTH=8)
statelane_target(statelane_bench)
target_link_libraries(statelane_bench PRIVATE statelane statelane_bench_support CLI11::CLI11
                                              PkgConfig::BENCH_LIBRARIES Threads::Threads ${CMAKE_DL_LIBS})
set_property(SOURCE main.cpp PROPERTY COMPILE_DEFINITIONS
             BUILD_FOLDER="${PROJECT_BINARY_DIR}" SOURCE_FOLDER="${PROJECT_SOURCE_DIR}"
             HYPERSCAN_LIBRARY="${hyperscan_library}")
