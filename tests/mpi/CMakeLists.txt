rapidity_add_tests()
rapidity_add_pytest(SLOW large pencils runs suite THOROUGH pencils suite)
get_property(tests DIRECTORY PROPERTY TESTS)

if(RAPIDITY_HAS_MPI AND MPIEXEC_EXECUTABLE)
  add_executable(team_checks team_checks.c)
  target_link_libraries(team_checks PRIVATE rapidity_test_support rapidity_core)
  set_property(TEST ${tests} APPEND PROPERTY ENVIRONMENT RAPIDITY_MPIEXEC=${MPIEXEC_EXECUTABLE})
endif()

# Ranks that wait for each other crawl when other tests take their cores.
set_tests_properties(${tests} PROPERTIES PROCESSORS 2)
