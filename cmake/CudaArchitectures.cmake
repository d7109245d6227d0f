# Which GPUs to build for. Every choice includes PTX, which the driver compiles for later GPUs.

function(rapidity_known_architectures result nvcc)
  execute_process(COMMAND ${nvcc} --list-gpu-code OUTPUT_VARIABLE listed COMMAND_ERROR_IS_FATAL ANY)
  set(known "")
  foreach(architecture 70 75 80 86 89 90 100 120)
    if(listed MATCHES "sm_${architecture}[\r\n]")
      list(APPEND known ${architecture})
    endif()
  endforeach()
  set(${result} ${known} PARENT_SCOPE)
endfunction()

# Machine code for each architecture that the toolkit knows, and PTX of the newest. With RAPIDITY_THIS_MACHINE,
# one kind of GPU: this machine's, or else the oldest, whose PTX runs on every later kind.
function(rapidity_default_architectures result nvcc)
  if(RAPIDITY_THIS_MACHINE)
    execute_process(COMMAND nvidia-smi -L RESULT_VARIABLE absent OUTPUT_QUIET ERROR_QUIET)
    if(absent EQUAL 0)
      set(${result} native PARENT_SCOPE)
    else()
      set(${result} oldest PARENT_SCOPE)
    endif()
    return()
  endif()
  rapidity_known_architectures(known ${nvcc})
  list(GET known -1 newest)
  list(TRANSFORM known APPEND -real)
  set(${result} ${known} ${newest}-virtual PARENT_SCOPE)
endfunction()

# To CMake, a bare number means both machine code and PTX.
function(rapidity_oldest_architecture result nvcc)
  rapidity_known_architectures(known ${nvcc})
  list(GET known 0 oldest)
  set(${result} ${oldest} PARENT_SCOPE)
endfunction()

# `found` is what CMake saw of this machine's GPUs, such as 80-real, for which it would make no PTX.
function(rapidity_native_architectures result found)
  if(NOT found MATCHES "^[0-9]")
    message(FATAL_ERROR "CMAKE_CUDA_ARCHITECTURES is native, but no GPU was found here: name one, such as 80")
  endif()
  list(TRANSFORM found REPLACE "-real$" "")
  set(${result} ${found} PARENT_SCOPE)
endfunction()
