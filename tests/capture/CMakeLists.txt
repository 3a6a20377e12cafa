if(STATELANE_TOOL)
  find_package(ZLIB REQUIRED)
  statelane_test(capture_test statelane_inputs ZLIB::ZLIB)
endif()
