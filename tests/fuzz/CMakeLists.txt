# Each fuzz_NAME.c is a libFuzzer harness. To run one:
#   CC=clang cmake -S . -B build-fuzz -DRAPIDITY_FUZZ=ON -DRAPIDITY_SANITIZE=address,undefined -DRAPIDITY_MPI=OFF
#   cmake --build build-fuzz --target fuzz_case
#   mkdir -p build-fuzz/corpus
#   build-fuzz/tests/fuzz/fuzz_case -max_total_time=180 -dict=tests/fuzz/case.dict build-fuzz/corpus cases
# Seed fuzz_table with any table that has the columns r, rho and p.
# Seed fuzz_snapshot with tests/cli/fixtures, and set ASAN_OPTIONS=detect_leaks=0: HDF5 1.10 leaks damaged headers.
option(RAPIDITY_FUZZ "Build the libFuzzer harnesses; needs clang and RAPIDITY_SANITIZE" OFF)
file(GLOB harnesses CONFIGURE_DEPENDS fuzz_*.c)

if(NOT RAPIDITY_FUZZ)
  # Compiled all the same, so that they keep up with the library.
  add_library(rapidity_fuzz_harnesses OBJECT ${harnesses})
  target_link_libraries(rapidity_fuzz_harnesses PRIVATE rapidity_flags rapidity_dependencies)
  return()
endif()
if(NOT CMAKE_C_COMPILER_ID MATCHES "Clang" OR NOT RAPIDITY_SANITIZE)
  message(FATAL_ERROR "RAPIDITY_FUZZ needs CC=clang and -DRAPIDITY_SANITIZE=address,undefined")
endif()

target_compile_options(rapidity_host PRIVATE -fsanitize=fuzzer-no-link)
foreach(harness IN LISTS harnesses)
  cmake_path(GET harness STEM program)
  add_executable(${program} ${harness})
  target_compile_options(${program} PRIVATE -fsanitize=fuzzer)
  target_link_options(${program} PRIVATE -fsanitize=fuzzer)
  target_link_libraries(${program} PRIVATE rapidity_core)
endforeach()
