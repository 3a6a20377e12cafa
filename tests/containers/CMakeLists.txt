if(NOT STATELANE_TOOL)
  return()
endif()
statelane_test(containers_test statelane_inputs)
target_compile_definitions(containers_test PRIVATE SEEDS="${PROJECT_SOURCE_DIR}/fuzz/seeds")

# These are in Python, since its library writes most of the formats, and is the reference for mail.
find_package(Python3 REQUIRED COMPONENTS Interpreter)
set(python Python3::Interpreter -B)
if(STATELANE_PYTHON)
  set(python ${STATELANE_PYTHON_COMMAND})
endif()
file(GLOB files CONFIGURE_DEPENDS test_*.py)
foreach(file ${files})
  cmake_path(GET file STEM name)
  add_test(NAME Containers.${name} COMMAND ${python} ${file} -v)
  set_tests_properties(Containers.${name} PROPERTIES
                       ENVIRONMENT "STATELANE_COMMAND=$<TARGET_FILE:statelane_cli>")
endforeach()
