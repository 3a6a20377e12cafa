find_package(GTest REQUIRED)
include(GoogleTest)

statelane_header_set(test <gtest/gtest.h>)
target_link_libraries(statelane_test_headers PRIVATE GTest::gtest)
target_compile_options(statelane_test_headers PRIVATE -O0)

file(GLOB folders CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(file ${folders})
  cmake_path(GET file PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
