if(STATELANE_TOOL)
  statelane_test(spelling_test statelane_spelling)
  statelane_runs_command(spelling_test)
endif()
