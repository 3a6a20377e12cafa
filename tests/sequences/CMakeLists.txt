if(STATELANE_TOOL)
  statelane_test(sequences_test statelane_amplicons statelane_inputs statelane_repeats)
  statelane_runs_command(sequences_test)
endif()
