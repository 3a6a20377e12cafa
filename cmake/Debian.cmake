# The Debian packages that CPack makes, one for each component of the installation.
set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PACKAGE_CONTACT "The Statelane authors" CACHE STRING "The packages' Maintainer field")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "scan data against thousands of regular expressions at once")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

function(statelane_debian component name section description)
  string(TOUPPER ${component} key)
  set(CPACK_DEBIAN_${key}_PACKAGE_NAME ${name} PARENT_SCOPE)
  set(CPACK_DEBIAN_${key}_PACKAGE_SECTION ${section} PARENT_SCOPE)
  set(CPACK_DEBIAN_${key}_DESCRIPTION ${description} PARENT_SCOPE)
  install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/${name} RENAME copyright
          COMPONENT ${component})
endfunction()

statelane_debian(command statelane utils "The statelane command and its manual.")
statelane_debian(libraries libstatelane${abi_version} libs "The shared libraries.")
statelane_debian(development libstatelane-dev libdevel
                 "Headers, static libraries, and files for CMake and pkg-config.")
if(STATELANE_HS)
  statelane_debian(hs statelane-hs libs "A libhs.so.5 that programs can use in place of Hyperscan's.")
endif()

# Not for statelane-hs, which must never satisfy a dependency on Hyperscan.
set(CPACK_DEBIAN_LIBRARIES_PACKAGE_CONTROL_EXTRA ${PROJECT_BINARY_DIR}/package/triggers
                                                 ${PROJECT_BINARY_DIR}/package/shlibs)
file(CONFIGURE OUTPUT package/triggers CONTENT "activate-noawait ldconfig\n")
file(CONFIGURE OUTPUT package/shlibs CONTENT "\
libstatelane ${abi_version} libstatelane${abi_version} (>= ${PROJECT_VERSION})
libstatelane-all ${abi_version} libstatelane${abi_version} (>= ${PROJECT_VERSION})
")

set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_DEPENDS "libstatelane${abi_version} (= ${PROJECT_VERSION}), \
libfmt-dev, libpcre2-dev, libxxhash-dev, pkg-config")
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_SUGGESTS "libasmjit-dev, libdivsufsort-dev")

set(CPACK_STATELANE_LOADED_FILES ${loaded_files})
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_LIST_DIR}/package/loaded-libraries.cmake)
include(CPack)
