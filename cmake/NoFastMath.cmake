# Refuses the flags of fast math, once every language is enabled.
# physics/exact_math.h stops a compiler in fast mode. It cannot see the linker's flags, which flush small numbers to
# zero, nor nvcc's, nor all of clang's.
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
set(fast_math "-Ofast|-ffast-math|-funsafe-math-optimizations|-fno-honor-(nans|infinities)|-f?fp-model[= ]fast|-use_fast_math")
foreach(tool C CXX CUDA EXE_LINKER SHARED_LINKER)
  if("${CMAKE_${tool}_FLAGS} ${CMAKE_${tool}_FLAGS_${build_type}}" MATCHES "${fast_math}")
    message(FATAL_ERROR "Rapidity cannot be built with fast math: remove ${CMAKE_MATCH_0} from CMAKE_${tool}_FLAGS")
  endif()
endforeach()
