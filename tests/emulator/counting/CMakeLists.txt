# rapidity-counted is the program on the emulator with the counter of counter.h, for tools/kernel_report.py.
if(NOT (CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 11
        AND RAPIDITY_OWN_FMA AND RAPIDITY_PYTHON) OR RAPIDITY_SANITIZE)
  rapidity_skip_fault(counter "the counter needs GCC 11, x86-64 with FMA, Python and no sanitizer")
  return()
endif()

add_library(rapidity_counter STATIC counter.cpp)
target_link_libraries(rapidity_counter PUBLIC rapidity_emulator)
target_link_options(rapidity_counter INTERFACE -no-pie) # so that nm tells a kernel's name from its address

# Adds the sources ARGN to a program, counted, in one variant.
function(rapidity_add_counted name variant)
  set(here ${CMAKE_CURRENT_SOURCE_DIR})
  list(TRANSFORM ${variant}_definitions PREPEND -D OUTPUT_VARIABLE definitions)
  foreach(source IN LISTS ARGN)
    cmake_path(GET source STEM stem)
    set(object ${CMAKE_CURRENT_BINARY_DIR}/${stem}_${variant}.o)
    add_custom_command(OUTPUT ${object} DEPENDS ${source} instrument.py DEPFILE ${object}.d VERBATIM
      COMMAND ${RAPIDITY_PYTHON} -B ${here}/instrument.py ${object} ${CMAKE_CXX_COMPILER} ${definitions}
              -I${here}/include -I${here}/../include -I${PROJECT_SOURCE_DIR}/include -I${PROJECT_SOURCE_DIR}/src
              -I${PROJECT_SOURCE_DIR}/src/host -I${PROJECT_BINARY_DIR}/generated ${source})
    target_sources(${name} PRIVATE ${object})
  endforeach()
  set_target_properties(${name} PROPERTIES LINKER_LANGUAGE CXX)
  target_link_libraries(${name} PRIVATE rapidity_counter)
endfunction()

add_executable(emulator_counter)
rapidity_add_counted(emulator_counter double_2 ${CMAKE_CURRENT_SOURCE_DIR}/known.cpp)
add_test(NAME emulator.counter COMMAND emulator_counter)
set_tests_properties(emulator.counter PROPERTIES LABELS emulator)

if(TARGET rapidity_cli)
  add_executable(rapidity-counted)
  rapidity_add_counted(rapidity-counted double_2 ${emulated_once})
  foreach(precision double single) # three momenta are not counted
    rapidity_add_counted(rapidity-counted ${precision}_2 ${PROJECT_BINARY_DIR}/joined/rapidity_device_emulated.cpp)
    target_sources(rapidity-counted PRIVATE $<TARGET_OBJECTS:rapidity_device_emulated_${precision}_3>)
  endforeach()
  target_sources(rapidity-counted PRIVATE ${RAPIDITY_WARP_SOURCES})
  target_link_libraries(rapidity-counted PRIVATE rapidity_cli rapidity_host rapidity_dependencies)
  add_dependencies(rapidity-counted backends_waits) # the report needs both
  set_target_properties(rapidity-counted PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                        EXCLUDE_FROM_ALL $<NOT:$<BOOL:${RAPIDITY_THOROUGH}>>)
  if(RAPIDITY_THOROUGH)
    add_test(NAME backends.counts COMMAND ${RAPIDITY_PYTHON} -B ${PROJECT_SOURCE_DIR}/tools/kernel_report.py
                                          --build ${PROJECT_BINARY_DIR} --only counts)
    set_tests_properties(backends.counts PROPERTIES LABELS backends)
  endif()
endif()
