/* Marks a function that the host and the device share, and that is always inlined, so that an argument that
 * is constant at the call (axis, scheme, gas) costs nothing. */
#ifndef RAPIDITY_PHYSICS_INLINE_H
#define RAPIDITY_PHYSICS_INLINE_H

#include "physics/exact_math.h"

#ifdef __CUDACC__
#define INLINE static __host__ __device__ __forceinline__
#elif defined(INLINE_AT_WILL) /* for checks, whose speed matters less than that of their compilation */
#define INLINE static inline __attribute__((unused))
#else
#define INLINE static inline __attribute__((always_inline, unused))
#endif

/* Keeps nvcc from holding in registers what it has read so far, or reading ahead. */
#ifdef __CUDA_ARCH__
#define READ_AFRESH() asm volatile("" ::: "memory")
#else
#define READ_AFRESH() ((void)0)
#endif

/* For a loop around long, rare code, of which a kernel should hold one copy. */
#ifdef __CUDA_ARCH__
#define ROLLED _Pragma("unroll 1")
#else
#define ROLLED
#endif

#if defined(__CUDA_ARCH__)
#define UNROLLED _Pragma("unroll")
#elif defined(__CUDACC__)
#define UNROLLED /* nvcc's pass for the host knows neither pragma */
#else
#define UNROLLED _Pragma("GCC unroll 32")
#endif

#endif
