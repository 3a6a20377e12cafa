# One automaton, run in many ways. Debian's AsmJit is not position-independent, so this library can
# only be part of a program.
find_package(asmjit REQUIRED)

statelane_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_library(statelane_recognize STATIC ${sources})
add_library(statelane::recognize ALIAS statelane_recognize)
statelane_target(statelane_recognize)
target_include_directories(statelane_recognize SYSTEM PRIVATE ${HWY_INCLUDE_DIRS})
target_link_libraries(statelane_recognize PUBLIC statelane PRIVATE fmt::fmt asmjit::asmjit)
# Highway includes it again for each instruction set, with settings that must reach no other file.
set_source_files_properties(fast/shuffle_kernel.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
