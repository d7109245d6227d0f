# rapidity_add_backend_test(NAME COMMAND...) adds the test backends.NAME.
function(rapidity_add_backend_test name)
  add_test(NAME backends.${name} COMMAND ${ARGN})
  set_tests_properties(backends.${name} PROPERTIES LABELS backends SKIP_RETURN_CODE 77
                       ENVIRONMENT "OMP_WAIT_POLICY=passive;RAPIDITY_EMULATOR=seed=2")
endfunction()

# ARGN are the libraries.
function(rapidity_add_backend_program name source)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE backends_common ${ARGN})
endfunction()

add_library(backends_common STATIC ${PROJECT_SOURCE_DIR}/src/host/cli/verify/scenes.c beside.c variants.c)
target_link_libraries(backends_common PUBLIC rapidity_test_support)

rapidity_add_backend_program(backends_suite suite.c rapidity_core)
rapidity_add_backend_test(cpu backends_suite cpu)
if(RAPIDITY_SANITIZE) # floats differ from doubles in their memory only by the width of a vector
  rapidity_add_backend_test(cpu_single backends_suite cpu *sizes* single)
else()
  rapidity_add_backend_test(cpu_single backends_suite cpu * single)
endif()
rapidity_add_backend_test(gpu backends_suite cuda)
rapidity_add_backend_test(gpu_single backends_suite cuda * single)

rapidity_add_backend_program(backends_pair pair.c rapidity_core)
foreach(module verify/pair print verify/trials)
  target_sources(backends_pair PRIVATE ${PROJECT_SOURCE_DIR}/src/host/cli/${module}.c)
endforeach()
rapidity_add_backend_test(pair backends_pair)

# The loops of the avx512 set in portable code, so that its eight and sixteen lanes are tested also on a processor
# that lacks it.
set(has_avx512 "")
if(EXISTS /proc/cpuinfo)
  file(STRINGS /proc/cpuinfo has_avx512 REGEX " avx512dq " LIMIT_COUNT 1)
endif()
if(RAPIDITY_THOROUGH AND avx512 IN_LIST RAPIDITY_INSTRUCTION_SETS AND NOT has_avx512 AND NOT RAPIDITY_SANITIZE)
  rapidity_add_simd(eight_lanes avx512 64 -O1 -DINLINE_AT_WILL)
  rapidity_add_backend_program(backends_suite_eight_lanes "suite.c;${simd_objects}" rapidity_core)
  rapidity_add_backend_test(eight_lanes backends_suite_eight_lanes avx512)
  rapidity_add_backend_test(sixteen_lanes backends_suite_eight_lanes avx512 *size* single)
endif()

if(NOT TARGET rapidity_core_emulated)
  return()
endif()
rapidity_add_backend_program(backends_suite_emulated suite.c rapidity_core_emulated)
rapidity_add_backend_test(emulated backends_suite_emulated cuda)
rapidity_add_backend_program(backends_traffic traffic.c rapidity_core_emulated)
rapidity_add_backend_test(traffic backends_traffic)
rapidity_add_backend_program(backends_guest guest.cpp rapidity_core_emulated)
rapidity_add_backend_test(guest backends_guest)
rapidity_add_backend_program(backends_waits waits.c rapidity_core_emulated) # tools/kernel_report.py runs it
if(NOT RAPIDITY_SANITIZE)
  foreach(axes 2 3)
    rapidity_add_backend_program(backends_huge_${axes}d huge.cpp rapidity_core_emulated)
    target_compile_definitions(backends_huge_${axes}d PRIVATE MOMENTA=${axes})
    rapidity_add_backend_test(huge_${axes}d backends_huge_${axes}d)
  endforeach()
endif()

if(RAPIDITY_HAS_MPI) # tests/mpi runs it
  rapidity_add_backend_program(backends_suite_direct "suite.c;direct_halos.c" rapidity_core_emulated)
  target_link_options(backends_suite_direct PRIVATE LINKER:--wrap=team_reaches_device,--wrap=team_exchange_begin)
endif()

if(TARGET rapidity_core_emulated_tsan)
  rapidity_add_backend_program(backends_suite_tsan suite.c rapidity_core_emulated_tsan)
  rapidity_add_backend_test(races ${RAPIDITY_TSAN_LAUNCHER} $<TARGET_FILE:backends_suite_tsan> cuda "*every_kernel*")
endif()

if(RAPIDITY_THOROUGH AND RAPIDITY_CUDA AND RAPIDITY_PYTHON AND CMAKE_CUDA_COMPILER_VERSION VERSION_GREATER_EQUAL 13.0
   AND CMAKE_CUDA_COMPILER_VERSION VERSION_LESS 13.1) # another ptxas may allot registers otherwise
  rapidity_add_backend_test(registers ${RAPIDITY_PYTHON} -B ${PROJECT_SOURCE_DIR}/tools/kernel_report.py
                            --build ${PROJECT_BINARY_DIR} --nvcc ${CMAKE_CUDA_COMPILER} --only registers
                            --sources flags smooth)
endif()
