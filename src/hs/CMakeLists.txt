# libhs and libhs_runtime. They go to folders of their own, so that they never replace Hyperscan's.
include(GNUInstallDirs)
set(interface_version 5.4.0)
set(output ${PROJECT_BINARY_DIR}/hs)
set(install_libraries ${CMAKE_INSTALL_LIBDIR}/statelane-hs)
set(install_includes ${CMAKE_INSTALL_INCLUDEDIR}/statelane-hs)

foreach(part runtime compiler)
  statelane_sources(sources ${part})
  add_library(statelane_hs_${part} OBJECT ${sources})
  statelane_target(statelane_hs_${part} HEADERS none)
  target_include_directories(statelane_hs_${part} PUBLIC include)
  target_compile_definitions(statelane_hs_${part} PRIVATE STATELANE_VERSION="${PROJECT_VERSION}")
  target_link_libraries(statelane_hs_${part} PRIVATE statelane)
endforeach()

# The forms of operator new and delete that runtime/scratch_heap.cpp stands in for.
set(wrapped _Znwm _Znam _ZdlPv _ZdaPv _ZdlPvm _ZdaPvm _ZnwmSt11align_val_t _ZnamSt11align_val_t
            _ZdlPvSt11align_val_t _ZdaPvSt11align_val_t _ZdlPvmSt11align_val_t
            _ZdaPvmSt11align_val_t)
list(TRANSFORM wrapped PREPEND "LINKER:--wrap=")

function(statelane_hs_library name)
  add_library(statelane_lib${name} SHARED)
  target_link_libraries(statelane_lib${name} PRIVATE ${ARGN})
  target_include_directories(statelane_lib${name} INTERFACE include)
  set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
  target_link_options(statelane_lib${name} PRIVATE LINKER:--version-script=${exports}
                      LINKER:-Bsymbolic-functions ${wrapped})
  set_target_properties(statelane_lib${name} PROPERTIES OUTPUT_NAME ${name} SOVERSION 5
                        LIBRARY_OUTPUT_DIRECTORY ${output} LINK_DEPENDS ${exports})
  install(TARGETS statelane_lib${name} LIBRARY DESTINATION ${install_libraries} COMPONENT hs)
endfunction()

statelane_hs_library(hs statelane_hs_runtime statelane_hs_compiler)
statelane_hs_library(hs_runtime statelane_hs_runtime)

# build/hs can be used where it lies. Both libhs.pc files find the rest from their own place.
file(GLOB headers RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} include/hs/*.h)
foreach(header ${headers})
  configure_file(${header} ${output}/${header} COPYONLY)
endforeach()
set(includes_from_pc ../include)
configure_file(libhs.pc.in ${output}/pkgconfig/libhs.pc @ONLY)

file(RELATIVE_PATH includes_from_pc ${CMAKE_INSTALL_FULL_LIBDIR}/statelane-hs/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR}/statelane-hs)
configure_file(libhs.pc.in libhs.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/libhs.pc DESTINATION ${install_libraries}/pkgconfig
        COMPONENT hs)
install(DIRECTORY include/hs DESTINATION ${install_includes} COMPONENT hs)
