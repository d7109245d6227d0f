# rapidity_flags: how every C and C++ file of the project is compiled.
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_library(rapidity_flags INTERFACE)
target_include_directories(rapidity_flags INTERFACE
  ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR}/src/host
  ${PROJECT_BINARY_DIR}/generated)
target_compile_definitions(rapidity_flags INTERFACE
  $<$<COMPILE_LANGUAGE:C>:_GNU_SOURCE> _FILE_OFFSET_BITS=64 RAPIDITY_VERSION="${PROJECT_VERSION}")

# Intel's icx defaults to fast math. The model allows contraction, so it must come before the flag that forbids it.
foreach(language C CXX)
  target_compile_options(rapidity_flags INTERFACE $<$<COMPILE_LANG_AND_ID:${language},IntelLLVM>:-fp-model=precise>)
endforeach()

# Without contraction, a*b + c rounds twice everywhere, and every back end gives the same bits.
set(host_flags -ffp-contract=off -fno-math-errno -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wformat=2 -Wundef -Wvla)
if(RAPIDITY_WERROR)
  list(APPEND host_flags -Werror)
endif()
if(RAPIDITY_SANITIZE)
  list(APPEND host_flags -fsanitize=${RAPIDITY_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer -g1)
  target_compile_definitions(rapidity_flags INTERFACE INLINE_AT_WILL)
  target_link_options(rapidity_flags INTERFACE -fsanitize=${RAPIDITY_SANITIZE})
endif()
target_compile_options(rapidity_flags INTERFACE
  "$<$<COMPILE_LANGUAGE:C,CXX>:${host_flags}>"
  "$<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes;-Wmissing-prototypes>")

# rapidity_loop_flags: what follows those flags in the loops over cells. There UBSan's tests of every pointer would
# triple the time, and ASan finds the stray accesses too.
add_library(rapidity_loop_flags INTERFACE)
if(RAPIDITY_SANITIZE MATCHES "address")
  target_compile_options(rapidity_loop_flags INTERFACE -O2 -fno-sanitize-address-use-after-scope
                         -fno-sanitize=null,alignment,pointer-overflow,object-size)
endif()

# For what runs on this machine alone: without it, each fused multiply-add is a call.
set(RAPIDITY_OWN_FMA "")
if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64" AND EXISTS /proc/cpuinfo)
  file(STRINGS /proc/cpuinfo processor REGEX " fma " LIMIT_COUNT 1)
  if(processor)
    set(RAPIDITY_OWN_FMA -mfma)
  endif()
endif()
if(RAPIDITY_SANITIZE)
  target_compile_options(rapidity_loop_flags INTERFACE ${RAPIDITY_OWN_FMA})
endif()
