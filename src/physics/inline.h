/* Marks a function that the host and the device share, and that is always inlined, so that an argument that
 * is constant at the call (axis, scheme, gas) costs nothing. */
#ifndef RAPIDITY_PHYSICS_INLINE_H
#define RAPIDITY_PHYSICS_INLINE_H

#ifdef __CUDACC__
#define INLINE static __host__ __device__ __forceinline__
#define UNROLLED _Pragma("unroll")
#else
#define INLINE static inline __attribute__((always_inline, unused))
#define UNROLLED _Pragma("GCC unroll 8")
#endif

#endif
