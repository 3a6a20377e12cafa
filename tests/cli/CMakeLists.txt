if(STATELANE_TOOL)
  find_package(nlohmann_json REQUIRED)
  statelane_test(cli_test nlohmann_json::nlohmann_json)
  add_dependencies(cli_test statelane_cli)
  target_compile_definitions(cli_test PRIVATE STATELANE_COMMAND="$<TARGET_FILE:statelane_cli>"
                                              STATELANE_DEMO="${PROJECT_SOURCE_DIR}/examples/demo")
endif()
