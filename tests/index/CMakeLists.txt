if(STATELANE_TOOL)
  statelane_test(index_test statelane_find)
  target_compile_definitions(index_test PRIVATE
                             STATELANE_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")
endif()
