# The man page and the shell completions. They are made from the command's own help.
if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
  message(WARNING "The command cannot run here, so there is no man page and no completions")
  return()
endif()

find_package(Python3 REQUIRED COMPONENTS Interpreter)
file(GLOB scripts CONFIGURE_DEPENDS tools/manual/*.py)
set(manual ${PROJECT_BINARY_DIR}/manual)
add_custom_command(
  OUTPUT ${manual}/statelane.1 ${manual}/statelane.bash ${manual}/_statelane ${manual}/statelane.fish
  COMMAND Python3::Interpreter -B ${PROJECT_SOURCE_DIR}/tools/manual/write.py ${manual}
          ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:statelane_cli>
  DEPENDS statelane_cli ${scripts}
  VERBATIM)
add_custom_target(statelane_manual ALL DEPENDS ${manual}/statelane.1)

set(data ${CMAKE_INSTALL_DATADIR})
install(FILES ${manual}/statelane.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT command)
install(FILES ${manual}/statelane.bash DESTINATION ${data}/bash-completion/completions
        RENAME statelane COMPONENT command)
install(FILES ${manual}/_statelane DESTINATION ${data}/zsh/vendor-completions COMPONENT command)
install(FILES ${manual}/statelane.fish DESTINATION ${data}/fish/vendor_completions.d
        COMPONENT command)
