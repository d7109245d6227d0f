/* The table of this instruction set's kernels. */
#include "cpu/simd/ring.h"

#define QUOTED(name) #name
#define NAME_TEXT(name) QUOTED(name)

static size_t workspace_bytes(const Plan *plan) {
    const size_t columns =
        (size_t)(plan->block.nx < NARROW_COLUMNS ? plan->block.nx + MARGIN - 1 : NARROW_COLUMNS) / MARGIN *
        MARGIN;
    return sizeof(Sweep) + (plan->method.dimensions == 3
                                ? columns * COMPONENTS * BRICK_ROWS * (BRICK_ROWS + 1) * sizeof(scalar)
                                : 0);
}

const Kernels SIMD(kernels) = {
    .name = NAME_TEXT(SIMD_NAME),
#if defined(__AVX512F__)
    .needs = NEEDS_AVX512,
#elif defined(__AVX2__)
    .needs = NEEDS_AVX2,
#endif
    .lanes = LANES,
    .workspace_bytes = workspace_bytes,
    .sweep = SIMD(sweep),
    .reduce = SIMD(reduce),
    .flag = SIMD(flag),
    .tracer_cells = SIMD(tracer_cells),
};
