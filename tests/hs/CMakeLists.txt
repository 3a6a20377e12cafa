if(NOT STATELANE_HS)
  return()
endif()

add_subdirectory(api)

find_package(Python3 REQUIRED COMPONENTS Interpreter)
pkg_check_modules(REAL_HS IMPORTED_TARGET libhs)
set(ours ${PROJECT_BINARY_DIR}/hs)

# A script ends with status 77, and its reason, if it cannot run here.
function(statelane_hs_script name)
  add_test(NAME Hs.${name} COMMAND Python3::Interpreter -B ${ARGN}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(Hs.${name} PROPERTIES SKIP_RETURN_CODE 77)
endfunction()

statelane_hs_script(ExportsOnlyTheInterface exports.py ${CMAKE_NM} ${ours})
statelane_hs_script(RspamdGivesTheSameSymbols rspamd/compare.py ${ours})
set(link_flags "${CMAKE_C_FLAGS} ${CMAKE_EXE_LINKER_FLAGS}")
statelane_hs_script(InstallsBesideHyperscan install.py ${CMAKE_COMMAND} ${PROJECT_BINARY_DIR}
                    ${CMAKE_C_COMPILER} ${link_flags})

# Built with Hyperscan's headers and library, and run on both libraries.
file(GLOB sources CONFIGURE_DEPENDS peer/*.cpp)
add_executable(hs_transcript ${sources})
statelane_target(hs_transcript HEADERS none)
if(REAL_HS_FOUND)
  target_link_libraries(hs_transcript PRIVATE PkgConfig::REAL_HS)
  target_link_options(hs_transcript PRIVATE LINKER:--enable-new-dtags)
else()
  target_link_libraries(hs_transcript PRIVATE statelane_libhs)
  target_include_directories(hs_transcript PRIVATE ${ours}/include/hs)
endif()
add_dependencies(hs_transcript statelane_libhs statelane_libhs_runtime)
foreach(part Misuse Random Faults Exchange)
  statelane_hs_script(BesideHyperscan.${part} peer/compare.py $<TARGET_FILE:hs_transcript>
                      ${part} ${ours})
endforeach()
statelane_hs_script(HeadersAgreeWithHyperscan peer/headers.py ${CMAKE_C_COMPILER} ${ours}/include/hs
                    "${REAL_HS_INCLUDE_DIRS}")
