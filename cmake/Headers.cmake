# Reading the standard headers takes most of a small file's time, so they are compiled once.
find_package(fmt REQUIRED)

# GCC uses a precompiled header only with the flags that made it, so each user gets these.
function(statelane_header_flags name)
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE OFF)
  target_compile_options(${name} PRIVATE -fPIC -pthread -Wno-error=invalid-pch)
  target_link_libraries(${name} PRIVATE fmt::fmt)
endfunction()

# Defines the set of headers `set`: the standard ones, and those given.
function(statelane_header_set set)
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/empty.cpp CONTENT "")
  add_library(statelane_${set}_headers OBJECT EXCLUDE_FROM_ALL ${PROJECT_BINARY_DIR}/empty.cpp)
  statelane_header_flags(statelane_${set}_headers)
  target_precompile_headers(statelane_${set}_headers PRIVATE
    <algorithm> <array> <atomic> <bit> <charconv> <chrono> <cmath> <condition_variable> <cstring>
    <deque> <filesystem> <functional> <map> <memory> <mutex> <numeric> <optional> <random> <set>
    <span> <stdexcept> <string> <thread> <unordered_map> <unordered_set> <variant> <vector>
    <fmt/format.h> ${ARGN})
endfunction()

function(statelane_use_headers name set)
  statelane_header_flags(${name})
  target_precompile_headers(${name} REUSE_FROM statelane_${set}_headers)
endfunction()

statelane_header_set(source)
