/* Times a back end's ways of treating troubled faces against each other. */
#include "solver/request.h"
#include "support/error.h"

#include <rapidity/devices.h>

rap_status rap_solver_time_kernels(rap_solver *solver, const uint8_t *faces, int axis, int repeats,
                                   rap_kernel_times *times, rap_error *error) {
    const Plan *plan = &solver->plan;
    const Backend *backend = solver->choice.backend;
    if (!cuda_backend_double_2.time_kernels) /* a build without CUDA says so */
        return rap_device_count(&(int){0}, error);
    if (!backend->time_kernels || plan_has_borders(plan) || plan->method.scheme < SCHEME_H1)
        return FAIL(error, RAP_BAD_INPUT,
                    "timing kernels takes the cuda back end, one rank, and a hybrid scheme");
    if (axis < 0 || axis >= plan->method.dimensions || repeats < 1)
        return FAIL(error, RAP_BAD_INPUT, "cannot time axis %d of this grid %d times", axis, repeats);
    StepRequest request;
    TRY(request_make(solver, &request, error));
    return backend->time_kernels(solver->self, &request, faces, axis, repeats, times, error);
}

rap_status rap_solver_time_vectors(rap_solver *solver, const uint8_t *faces, int repeats,
                                   rap_vector_times *times, rap_error *error) {
    const Plan *plan = &solver->plan;
    const Backend *backend = solver->choice.backend;
    if (!backend->time_vectors || plan_has_borders(plan) ||
        scheme_where_smooth(plan->method.scheme) != SCHEME_H2 || repeats < 1)
        return FAIL(error, RAP_BAD_INPUT,
                    "timing vectors takes the cpu back end, one rank, h2 or sharp, and at least one repeat");
    StepRequest request;
    TRY(request_make(solver, &request, error));
    backend->time_vectors(solver->self, &request, faces, repeats, times);
    return RAP_OK;
}
