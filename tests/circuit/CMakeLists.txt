if(STATELANE_TOOL)
  statelane_test(circuit_test statelane_circuit)
  statelane_runs_command(circuit_test)
endif()
