# Files, archives, captures and mail, as bytes to scan.
pkg_check_modules(INPUT_FORMATS REQUIRED IMPORTED_TARGET GLOBAL
                  libarchive zlib liblzma htp gmime-3.0 gumbo)
# Debian's htp.pc names a folder that does not exist, which CMake refuses.
list(FILTER INPUT_FORMATS_INCLUDE_DIRS EXCLUDE REGEX "/htp/include$")
set_property(TARGET PkgConfig::INPUT_FORMATS
             PROPERTY INTERFACE_INCLUDE_DIRECTORIES ${INPUT_FORMATS_INCLUDE_DIRS})
# It also sets a macro that C++ compilers imply, but that bars precompiled headers.
set_property(TARGET PkgConfig::INPUT_FORMATS PROPERTY INTERFACE_COMPILE_OPTIONS "")

statelane_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_library(statelane_inputs STATIC ${sources})
statelane_target(statelane_inputs)
target_link_libraries(statelane_inputs PUBLIC statelane Threads::Threads
                                       PRIVATE fmt::fmt PkgConfig::INPUT_FORMATS)
