add_executable(exchange exchange.cpp)
statelane_target(exchange)
target_link_libraries(exchange PRIVATE statelane_test_support)

add_test(NAME Exchange.Write COMMAND exchange write files)
add_test(NAME Exchange.Read COMMAND exchange read files)
set_tests_properties(Exchange.Write PROPERTIES FIXTURES_SETUP exchanged)
set_tests_properties(Exchange.Read PROPERTIES FIXTURES_REQUIRED exchanged)
