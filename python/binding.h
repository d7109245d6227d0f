/* What rapidity.Solver calls through ctypes. Only numbers, text and arrays cross, so that Python need not
 * know the layout of any struct. This is private to the package. */
#ifndef RAPIDITY_PYTHON_BINDING_H
#define RAPIDITY_PYTHON_BINDING_H

#include <rapidity/rapidity.h>

typedef struct Binding Binding;

/* NULL without memory. */
RAP_API Binding *binding_create(void);
RAP_API void binding_destroy(Binding *binding);
/* Why the last call failed. */
RAP_API const char *binding_message(const Binding *binding);

/* Loads the case at `path`, or `text` if that is not NULL. With `arrays`, its initial state is not needed. */
RAP_API rap_status binding_load(Binding *binding, const char *path, const char *text,
                                const char *const *overrides, int override_count, bool arrays);
/* Along axis 0 (x), 1 (y) or 2 (z); 0 for an axis that the grid lacks. */
RAP_API int64_t binding_cells(const Binding *binding, int axis);
/* The centres and the volume factors of the cells along an axis. */
RAP_API void binding_axis(const Binding *binding, int axis, double *centres, double *volumes);

/* Makes the solver. `arrays` is NULL for the case's initial state, or else holds rho, vx, vy, p, ux, uy,
 * tracer, vz and uz, each of all cells or NULL for zero. They are not kept. */
RAP_API rap_status binding_start(Binding *binding, const double *const *arrays, const char *backend,
                                 int threads);
/* Takes `count` steps, or as many as reach `until`. */
RAP_API rap_status binding_steps(Binding *binding, double until, int count);
RAP_API rap_status binding_read(Binding *binding, const char *field, double *values);

/* Whether the solver has a third velocity. */
RAP_API bool binding_has_vz(const Binding *binding);
RAP_API const char *binding_backend(const Binding *binding);
/* The name and value of each number of the progress, counted from 0; NULL past the last. */
RAP_API const char *binding_progress(const Binding *binding, int index, double *value);
/* The case's warnings and then the solver's, counted from 0; NULL past the last. */
RAP_API const char *binding_warning(const Binding *binding, int index);

#endif
