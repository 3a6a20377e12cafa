if(STATELANE_TOOL)
  find_library(EDLIB edlib REQUIRED)
  statelane_test(approximate_test statelane_search statelane_recognize ${EDLIB})
  add_dependencies(approximate_test statelane_cli)
  target_compile_definitions(approximate_test PRIVATE
                             STATELANE_COMMAND="$<TARGET_FILE:statelane_cli>")
endif()
