if(STATELANE_TOOL)
  statelane_test(mail_test statelane_inputs)
endif()
