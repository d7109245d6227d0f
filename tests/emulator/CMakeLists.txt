# The emulator's own tests. cmake/CudaEmulator.cmake builds the emulator.
if(NOT TARGET rapidity_emulator)
  return()
endif()

add_executable(emulator_semantics semantics.cpp)
target_link_libraries(emulator_semantics PRIVATE rapidity_test_support rapidity_emulator)
if(NOT RAPIDITY_SANITIZE MATCHES "thread") # some of its kernels race on purpose
  add_test(NAME emulator.semantics COMMAND emulator_semantics)
  set_tests_properties(emulator.semantics PROPERTIES LABELS emulator)
endif()

add_executable(emulator_faults faults.cpp)
target_link_libraries(emulator_faults PRIVATE rapidity_emulator)

# The test passes if committing `fault` prints `report`. ARGN is the command.
function(rapidity_expect_fault fault report)
  add_test(NAME emulator.${fault} COMMAND ${ARGN} ${fault})
  set_tests_properties(emulator.${fault} PROPERTIES LABELS emulator PASS_REGULAR_EXPRESSION "${report}")
endfunction()

function(rapidity_skip_fault fault reason)
  add_test(NAME emulator.${fault} COMMAND ${CMAKE_COMMAND} -E echo "skipped: ${reason}")
  set_tests_properties(emulator.${fault} PROPERTIES LABELS emulator SKIP_REGULAR_EXPRESSION "skipped")
endfunction()

rapidity_expect_fault(divergent_ballot "emulator: divergent ballot" emulator_faults)
rapidity_expect_fault(divergent_barrier "emulator: divergent barrier .* thread 40" emulator_faults)
rapidity_expect_fault(absent_lane "emulator: the shuffle .* reads lane 20" emulator_faults)
rapidity_expect_fault(read_past_end "emulator: access out of bounds, at byte 256 " emulator_faults)
rapidity_expect_fault(write_before_start "emulator: a write out of bounds|use-after-poison" emulator_faults)
rapidity_expect_fault(host_read "emulator: the host touched device memory" emulator_faults)
rapidity_expect_fault(pageable_copy "emulator: a transfer .* within pinned memory" emulator_faults)

if(RAPIDITY_SANITIZE MATCHES "address")
  rapidity_expect_fault(shared_overrun "global-buffer-overflow|out of bounds for type|insufficient space"
                        emulator_faults)
else()
  rapidity_skip_fault(shared_overrun "only a build with RAPIDITY_SANITIZE=address finds it")
endif()

if(TARGET rapidity_emulator_tsan)
  add_executable(emulator_faults_tsan faults.cpp)
  target_link_libraries(emulator_faults_tsan PRIVATE rapidity_emulator_tsan)
endif()
foreach(fault lost_atomic missing_barrier)
  if(TARGET rapidity_emulator_tsan)
    rapidity_expect_fault(${fault} "ThreadSanitizer: data race"
                          ${RAPIDITY_TSAN_LAUNCHER} $<TARGET_FILE:emulator_faults_tsan>)
  else()
    rapidity_skip_fault(${fault} "ThreadSanitizer needs RAPIDITY_THOROUGH, and no other sanitizer")
  endif()
endforeach()

add_subdirectory(counting)
