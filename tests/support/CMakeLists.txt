find_package(nlohmann_json REQUIRED)

statelane_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_library(statelane_test_support STATIC ${sources})
statelane_target(statelane_test_support)
target_include_directories(statelane_test_support PUBLIC ${PROJECT_SOURCE_DIR}/src
                                                         ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(statelane_test_support PUBLIC statelane GTest::gtest
                                             PRIVATE nlohmann_json::nlohmann_json PkgConfig::STATELANE_PCRE2)
set_source_files_properties(shared.cpp PROPERTIES
                            COMPILE_DEFINITIONS STATELANE_CHECKOUT="${PROJECT_SOURCE_DIR}")
