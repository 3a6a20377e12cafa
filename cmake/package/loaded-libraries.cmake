# CPack runs this file. dpkg-shlibdeps finds only the libraries that are linked, so the packages of
# those that are loaded at run time are looked up here.
set(depends)
foreach(link ${CPACK_STATELANE_LOADED_FILES})
  file(REAL_PATH ${link} file)
  cmake_path(GET file FILENAME name)
  # dpkg may know the file under /lib or under /usr/lib.
  execute_process(COMMAND dpkg-query --search */${name} OUTPUT_VARIABLE owner)
  if(NOT owner MATCHES "^([^:]+):")
    message(FATAL_ERROR "${file} belongs to no Debian package")
  endif()
  list(APPEND depends ${CMAKE_MATCH_1})
endforeach()
list(REMOVE_DUPLICATES depends)
list(JOIN depends ", " CPACK_DEBIAN_COMMAND_PACKAGE_DEPENDS)
set(CPACK_DEBIAN_LIBRARIES_PACKAGE_DEPENDS ${CPACK_DEBIAN_COMMAND_PACKAGE_DEPENDS})
