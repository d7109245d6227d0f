# The variants in which the physics and the back ends are compiled: each precision, and for the loops of the cpu
# back end each instruction set with it.
set(RAPIDITY_PRECISIONS double single)
set(double_definitions "")
set(single_definitions SINGLE_PRECISION)

# The bytes of a vector, and the compiler's options.
set(portable_set 16)
set(avx2_set 32 -mavx2 -mfma)
set(avx512_set 64 -mavx512f -mavx512dq -mfma -mtune=skylake-avx512)

set(vector_sets "")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(vector_sets avx2 avx512)
  list(APPEND portable_set -O1 -DINLINE_AT_WILL) # here it calls fma() in any case
endif()
set(RAPIDITY_INSTRUCTION_SETS "${vector_sets}" CACHE STRING "Those of the cpu back end, besides the portable one")

# Compiles the sources ARGN once for each precision, as the object libraries NAME_PRECISION. Their options are those
# that the caller gives to the interface library NAME_options, and their objects are listed in NAME_objects.
function(rapidity_add_variants name)
  add_library(${name}_options INTERFACE)
  target_link_libraries(${name}_options INTERFACE rapidity_flags)
  target_compile_options(${name}_options INTERFACE $<$<COMPILE_LANG_AND_ID:C,GNU>:-Wdouble-promotion>)
  set(objects "")
  foreach(precision IN LISTS RAPIDITY_PRECISIONS)
    add_library(${name}_${precision} OBJECT ${ARGN})
    target_compile_definitions(${name}_${precision} PRIVATE ${${precision}_definitions})
    target_link_libraries(${name}_${precision} PRIVATE ${name}_options)
    list(APPEND objects $<TARGET_OBJECTS:${name}_${precision}>)
  endforeach()
  set(${name}_objects ${objects} PARENT_SCOPE)
endfunction()
