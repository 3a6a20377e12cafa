if(STATELANE_PYTHON)
  file(GLOB files CONFIGURE_DEPENDS test_*.py)
  foreach(file ${files})
    cmake_path(GET file STEM name)
    add_test(NAME Python.${name}
             COMMAND ${STATELANE_PYTHON_COMMAND} -m pytest -q -rs -p no:cacheprovider ${file})
    set_tests_properties(Python.${name} PROPERTIES
                         ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python")
  endforeach()
endif()
