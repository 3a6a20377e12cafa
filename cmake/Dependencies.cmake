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
  elseif(part STREQUAL "inputs")
    pkg_check_modules(STATELANE_FORMATS ${how} libarchive zlib liblzma htp gmime-3.0 gumbo)
    if(STATELANE_FORMATS_FOUND)
      # Debian's htp.pc names a folder that does not exist, which CMake refuses. It also sets a
      # macro that C++ compilers imply, but that bars precompiled headers.
      list(FILTER STATELANE_FORMATS_INCLUDE_DIRS EXCLUDE REGEX "/htp/include$")
      set_target_properties(PkgConfig::STATELANE_FORMATS PROPERTIES
                            INTERFACE_INCLUDE_DIRECTORIES "${STATELANE_FORMATS_INCLUDE_DIRS}"
                            INTERFACE_COMPILE_OPTIONS "")
    endif()
  endif()
endfunction()
