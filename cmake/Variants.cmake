# The variants in which the physics and the back ends are compiled: each precision with two and three momenta, and
# for the loops of the cpu back end each of those with each instruction set.
set(RAPIDITY_VARIANTS double_2 double_3 single_2 single_3)
set(double_2_definitions MOMENTA=2)
set(double_3_definitions MOMENTA=3)
set(single_2_definitions MOMENTA=2 SINGLE_PRECISION)
set(single_3_definitions MOMENTA=3 SINGLE_PRECISION)

# The bytes of a vector, and the compiler's options.
set(portable_set 16)
set(avx2_set 32 -mavx2 -mfma)
# Without the last, Clang may split vectors in halves.
set(avx512_set 64 -mavx512f -mavx512dq -mfma -mtune=skylake-avx512 -mprefer-vector-width=512)

set(vector_sets "")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(vector_sets avx2 avx512)
  list(APPEND portable_set -O1 -fno-plt -DINLINE_AT_WILL) # here it calls fma() in any case
endif()
set(RAPIDITY_INSTRUCTION_SETS "${vector_sets}" CACHE STRING "Those of the cpu back end, besides the portable one")

# Compiles SOURCES and SMALL once for each variant, as the object libraries NAME_VARIANT. Their options are those that
# the caller gives to the interface library NAME_options, and their objects are listed in NAME_objects.
#
# The SMALL files take less time than their headers, so they are compiled as one. With APART the first variant leaves
# them apart, for the linters.
function(rapidity_add_variants name)
  cmake_parse_arguments(PARSE_ARGV 1 given APART "" "SOURCES;SMALL")
  add_library(${name}_options INTERFACE)
  target_link_libraries(${name}_options INTERFACE rapidity_flags rapidity_loop_flags)
  target_compile_options(${name}_options INTERFACE $<$<COMPILE_LANG_AND_ID:C,GNU>:-Wdouble-promotion>)
  set(joined "")
  if(given_SMALL)
    list(GET given_SMALL 0 first)
    cmake_path(GET first EXTENSION LAST_ONLY extension)
    set(joined ${PROJECT_BINARY_DIR}/joined/${name}${extension})
    list(JOIN given_SMALL "\"\n#include \"" includes)
    file(CONFIGURE OUTPUT ${joined} CONTENT "#include \"${includes}\"\n")
  endif()
  set(objects "")
  set(small ${joined})
  if(given_APART)
    set(small ${given_SMALL})
  endif()
  foreach(variant IN LISTS RAPIDITY_VARIANTS)
    add_library(${name}_${variant} OBJECT ${given_SOURCES} ${small})
    target_compile_definitions(${name}_${variant} PRIVATE ${${variant}_definitions})
    target_link_libraries(${name}_${variant} PRIVATE ${name}_options)
    list(APPEND objects $<TARGET_OBJECTS:${name}_${variant}>)
    set(small ${joined})
  endforeach()
  set(${name}_objects ${objects} PARENT_SCOPE)
endfunction()
