# rapidity_add_backend_test(NAME COMMAND...) adds the test backends.NAME.
function(rapidity_add_backend_test name)
  add_test(NAME backends.${name} COMMAND ${ARGN})
  set_tests_properties(backends.${name} PROPERTIES LABELS backends SKIP_RETURN_CODE 77 TIMEOUT 900
                       ENVIRONMENT "OMP_WAIT_POLICY=passive")
endfunction()

add_library(backends_common STATIC scenes.c beside.c)
target_link_libraries(backends_common PUBLIC rapidity_test_support)

add_executable(backends_suite suite.c)
target_link_libraries(backends_suite PRIVATE backends_common rapidity_core)
rapidity_add_backend_test(cpu backends_suite cpu)
rapidity_add_backend_test(gpu backends_suite cuda)

if(TARGET rapidity_core_emulated)
  add_executable(backends_suite_emulated suite.c)
  target_link_libraries(backends_suite_emulated PRIVATE backends_common rapidity_core_emulated)
  rapidity_add_backend_test(emulated ${CMAKE_COMMAND} -E env RAPIDITY_EMULATOR=seed=2
                            $<TARGET_FILE:backends_suite_emulated> cuda)
endif()
