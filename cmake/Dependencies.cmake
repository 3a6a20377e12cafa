# What the libraries link. The build and the installed CMake package both read this file.

# Finds what one library needs. Further arguments, REQUIRED or QUIET, go to each search.
function(statelane_find_for part)
  find_package(PkgConfig ${ARGN})
  set(how ${ARGN} IMPORTED_TARGET GLOBAL)
  if(part STREQUAL "statelane")
    pkg_check_modules(STATELANE_PCRE2 ${how} libpcre2-8)
    pkg_check_modules(STATELANE_XXHASH ${how} libxxhash)
  elseif(part STREQUAL "index")
    pkg_check_modules(STATELANE_DIVSUFSORT ${how} libdivsufsort)
  endif()
endfunction()

# The libraries for input formats are not linked: each is loaded when its format is first met (see
# src/inputs/shared_library.h). They are named here as the linker would name them.
set(STATELANE_FORMAT_LIBRARIES archive z lzma bz2 zstd lz4 qpdf glib-2.0 htp gumbo)

# Lets `target` load the format libraries. It gets their headers, and the soname of each as a macro
# such as STATELANE_SONAME_Z. The packages read the target's LOADED_SONAMES and LOADED_FILES.
function(statelane_load_formats target)
  pkg_check_modules(headers REQUIRED libarchive zlib liblzma libzstd liblz4 libqpdf glib-2.0
                    htp gumbo)
  target_include_directories(${target} SYSTEM PRIVATE ${headers_INCLUDE_DIRS})
  target_link_libraries(${target} PRIVATE ${CMAKE_DL_LIBS})
  foreach(name ${STATELANE_FORMAT_LIBRARIES})
    string(REGEX REPLACE "-.*" "" key ${name})
    string(TOUPPER ${key} key)
    find_library(STATELANE_LIBRARY_${key} ${CMAKE_SHARED_LIBRARY_PREFIX}${name}.so
                 HINTS ${headers_LIBRARY_DIRS} REQUIRED)
    execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${STATELANE_LIBRARY_${key}} OUTPUT_VARIABLE dump)
    if(NOT dump MATCHES "SONAME +([^\n]+)")
      message(FATAL_ERROR "${STATELANE_LIBRARY_${key}} is not a shared library with a soname")
    endif()
    target_compile_definitions(${target} PRIVATE STATELANE_SONAME_${key}="${CMAKE_MATCH_1}")
    set_property(TARGET ${target} APPEND PROPERTY LOADED_SONAMES ${CMAKE_MATCH_1})
    set_property(TARGET ${target} APPEND PROPERTY LOADED_FILES ${STATELANE_LIBRARY_${key}})
  endforeach()
endfunction()
