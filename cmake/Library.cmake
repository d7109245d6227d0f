# rapidity_host: all of the library but the CUDA back end, as a static library with its inner symbols in reach.
set(host ${PROJECT_SOURCE_DIR}/src/host)
file(GLOB_RECURSE host_sources CONFIGURE_DEPENDS ${host}/*.c)
list(FILTER host_sources EXCLUDE REGEX "/src/host/(cli|cpu/simd)/")

add_library(rapidity_host STATIC ${host_sources})
target_link_libraries(rapidity_host PUBLIC rapidity_flags rapidity_dependencies)

# The cpu back end's loops, compiled once for each instruction set.
file(GLOB simd_sources CONFIGURE_DEPENDS ${host}/cpu/simd/*.c)
function(rapidity_add_simd name lanes)
  add_library(rapidity_simd_${name} OBJECT ${simd_sources})
  target_link_libraries(rapidity_simd_${name} PRIVATE rapidity_flags)
  target_compile_definitions(rapidity_simd_${name} PRIVATE SIMD_NAME=${name} REAL_LANES=${lanes})
  target_compile_options(rapidity_simd_${name} PRIVATE -Wno-psabi ${ARGN})
  target_sources(rapidity_host PRIVATE $<TARGET_OBJECTS:rapidity_simd_${name}>)
endfunction()
if(simd_sources)
  rapidity_add_simd(portable 2)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    rapidity_add_simd(avx2 4 -mavx2 -mfma)
    rapidity_add_simd(avx512 8 -mavx512f -mavx512dq -mfma)
  endif()
endif()
