/* The table of this instruction set's kernels. */
#include "cpu/simd/ring.h"

#define QUOTED(name) #name
#define NAME_TEXT(name) QUOTED(name)

const Kernels SIMD(kernels) = {
    .name = NAME_TEXT(SIMD_NAME),
#if defined(__AVX512F__)
    .needs = NEEDS_AVX512,
#elif defined(__AVX2__)
    .needs = NEEDS_AVX2,
#endif
    .lanes = LANES,
    .workspace_bytes = sizeof(Sweep),
    .sweep = SIMD(sweep),
    .reduce = SIMD(reduce),
    .flag = SIMD(flag),
    .tracer_budgets = SIMD(tracer_budgets),
    .tracer_faces = SIMD(tracer_faces),
    .tracer_cells = SIMD(tracer_cells),
};
