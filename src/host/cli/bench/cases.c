/* Loads the cases of a benchmark, one after the other. */
#include "cli/bench/bench.h"

rap_status bench_each_case(Bench *bench, const char *const *names, Study *study, void *context,
                           rap_error *error) {
    const char *const only[] = {bench->only_case, NULL};
    for (names = bench->only_case ? only : names; *names; names++) {
        rap_case *loaded = NULL;
        TRY(load_case(*names, bench->arguments, NULL, 0, &loaded, error));
        const rap_status status = study(bench, loaded, context, error);
        rap_case_destroy(loaded);
        TRY(status);
    }
    return RAP_OK;
}
