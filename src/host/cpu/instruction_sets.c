/* Chooses the instruction set. */
#include "cpu/kernels.h"

#include "support/error.h"

#include <strings.h>

static const Kernels *const SETS[] = {
#ifdef HAS_AVX512
    &kernels_avx512,
#endif
#ifdef HAS_AVX2
    &kernels_avx2,
#endif
    &kernels_portable, NULL};

#ifdef __x86_64__

static bool runs_here(Instructions needs) {
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (needs == NEEDS_AVX512)
        return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
    return needs == NEEDS_NOTHING || avx2;
}

#else

static bool runs_here(Instructions needs) {
    return needs == NEEDS_NOTHING;
}

#endif

rap_status kernels_choose(const char *name, const Kernels **kernels, rap_error *error) {
    for (const Kernels *const *set = SETS; *set; set++) {
        *kernels = *set;
        if (name ? strcasecmp(name, (*set)->name) != 0 : !runs_here((*set)->needs))
            continue;
        if (!runs_here((*set)->needs))
            return FAIL(error, RAP_BAD_INPUT, "this processor does not have %s", (*set)->name);
        return RAP_OK;
    }
    return FAIL(error, RAP_BAD_INPUT, "this build has no instruction set '%s'", name ? name : "");
}
