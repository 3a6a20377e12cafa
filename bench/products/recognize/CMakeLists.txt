find_program(RE2C re2c REQUIRED)
find_program(RAGEL ragel REQUIRED)

set(here ${CMAKE_CURRENT_SOURCE_DIR})
add_custom_command(OUTPUT by_re2c.cpp DEPENDS validators.re
                   COMMAND ${RE2C} --bit-vectors --no-debug-info ${here}/validators.re -o by_re2c.cpp)
add_custom_command(OUTPUT by_ragel.cpp DEPENDS validators.rl
                   COMMAND ${RAGEL} -G2 -L ${here}/validators.rl -o by_ragel.cpp)
# A library of their own, since they are not held to our warnings.
add_library(statelane_peer_validators STATIC by_re2c.cpp by_ragel.cpp)

statelane_benchmark(recognize statelane_experiments statelane_peer_validators)
