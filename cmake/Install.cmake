# The shared libraries, and all that `cmake --install` copies. The components are `command`,
# `libraries`, `development` and, from src/hs, `hs`.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
set(templates ${CMAKE_CURRENT_LIST_DIR}/package)

# The format libraries that are loaded at run time. No linker sees them, so each package names them.
if(TARGET statelane_inputs)
  get_target_property(loaded_sonames statelane_inputs LOADED_SONAMES)
  get_target_property(loaded_files statelane_inputs LOADED_FILES)
endif()

# A shared library of the objects of some static ones, with its pkg-config file.
function(statelane_shared name library description static_libraries)
  list(TRANSFORM ARGN REPLACE ".+" "$<TARGET_OBJECTS:\\0>" OUTPUT_VARIABLE objects)
  add_library(statelane_${name} SHARED ${objects})
  add_library(statelane::${name} ALIAS statelane_${name})
  target_compile_features(statelane_${name} INTERFACE cxx_std_20)
  target_include_directories(statelane_${name} INTERFACE
                             $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  # For what they link; their own code is all here already.
  target_link_libraries(statelane_${name} PRIVATE ${ARGN})
  target_link_options(statelane_${name} PRIVATE LINKER:--version-script=${templates}/exports.map
                      LINKER:-Bsymbolic-functions LINKER:--as-needed)
  # Releases keep source compatibility; the public structs may grow with each minor version.
  set_target_properties(statelane_${name} PROPERTIES OUTPUT_NAME ${library} EXPORT_NAME ${name}
                        VERSION ${PROJECT_VERSION} SOVERSION ${abi_version} LINKER_LANGUAGE CXX
                        LINK_DEPENDS ${templates}/exports.map)
  install(TARGETS statelane_${name} EXPORT statelane
          LIBRARY COMPONENT libraries NAMELINK_COMPONENT development
          INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})

  file(RELATIVE_PATH includes_from_pc ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
       ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  if(statelane_inputs IN_LIST ARGN)
    list(JOIN loaded_sonames " " loaded_libraries)
  endif()
  configure_file(${templates}/statelane.pc.in ${library}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${library}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig
          COMPONENT development)
endfunction()

set(abi_version ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
list(REMOVE_ITEM built_parts amplicons experiments find)  # only the command uses those
statelane_shared(shared statelane "Scans data against thousands of regular expressions at once"
                 "-lfmt -lpcre2-8 -lxxhash" statelane)
if(STATELANE_TOOL)
  # The parts call the scanner's hidden functions, so they cannot be shared libraries beside it.
  list(TRANSFORM built_parts PREPEND statelane_ OUTPUT_VARIABLE members)
  list(REMOVE_ITEM members statelane_recognize)
  statelane_shared(shared_all statelane-all "All of Statelane but the recognizers" ""
                   statelane ${members})
endif()

foreach(part ${built_parts})
  set_target_properties(statelane_${part} PROPERTIES EXPORT_NAME ${part})
  install(TARGETS statelane_${part} EXPORT statelane COMPONENT development)
  if(EXISTS ${PROJECT_SOURCE_DIR}/include/statelane/${part})
    install(DIRECTORY include/statelane/${part} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/statelane
            COMPONENT development)
  endif()
endforeach()
install(TARGETS statelane EXPORT statelane COMPONENT development
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
file(GLOB headers CONFIGURE_DEPENDS include/statelane/*.h)
install(FILES ${headers} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/statelane COMPONENT development)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/statelane)
configure_file(${templates}/statelane-config.cmake.in package/statelane-config.cmake @ONLY)
write_basic_package_version_file(package/statelane-config-version.cmake
                                 COMPATIBILITY AnyNewerVersion)
install(FILES cmake/Dependencies.cmake ${PROJECT_BINARY_DIR}/package/statelane-config.cmake
              ${PROJECT_BINARY_DIR}/package/statelane-config-version.cmake
        DESTINATION ${package_folder} COMPONENT development)
install(EXPORT statelane FILE statelane-targets.cmake NAMESPACE statelane::
        DESTINATION ${package_folder} COMPONENT development)

if(STATELANE_TOOL)
  install(TARGETS statelane_cli COMPONENT command)
  install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT command)
  install(FILES README.md CONTRIBUTING.md LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR}
          COMPONENT command)
  include(cmake/Manual.cmake)
endif()
