/* The ways in which the suite runs each back end. */
#include "beside.h"

#include <stdio.h>

Variants cpu_variants(rap_team *team, int set_count) {
    Variants variants = {.count = 0};
    const char *const sets[] = {"avx512", "avx2", "portable"};
    Scene scene = scene_make(FLOW_SMOOTH, 16, 0);
    const rap_problem problem = scene_problem(&scene);
    for (int set = 0; set < set_count; set++) {
        const rap_options options = {.backend = RAP_BACKEND_CPU, .simd = sets[set]};
        rap_error error;
        if (set < 2 && rap_problem_check(&problem, &options, NULL, &error) != RAP_OK) {
            printf("skipped %s: %s\n", sets[set], error.message);
            continue;
        }
        /* The threads are the same code for every set, so only the first tries them all. */
        for (int threads = variants.count ? 2 : 1; threads <= 3; threads++) {
            Variant *variant = &variants.of[variants.count++];
            const bool masked = threads == 2;
            variant->options = (rap_options){RAP_BACKEND_CPU, threads, sets[set], masked, team};
            (void)snprintf(variant->name, sizeof variant->name, "cpu, %s, %d threads%s", sets[set], threads,
                           masked ? ", masked" : "");
        }
    }
    return variants;
}

Variants cuda_variants(rap_team *team) {
    const rap_options options = {.backend = RAP_BACKEND_CUDA, .team = team};
    return (Variants){{{"cuda, compact", options, RAP_COMPACT, true},
                       {"cuda, branch, no graphs", options, RAP_BRANCH, false},
                       {"cuda, fused", options, RAP_FUSED, true}},
                      3};
}
