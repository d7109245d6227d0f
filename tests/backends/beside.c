#include "beside.h"

#include "support/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FIELDS = RAP_FIELD_VZ + 1 };

/* All that a solver shows of its state. */
typedef struct {
    rap_block block;
    double *fields[FIELDS];
    uint8_t *faces;
    rap_progress progress;
} View;

static View view_take(rap_solver *solver) {
    View view = {.block = rap_solver_info(solver)->block, .progress = *rap_solver_progress(solver)};
    const size_t cells = (size_t)(view.block.nx * view.block.ny * view.block.nz);
    rap_error error;
    for (int field = 0; field < FIELDS; field++) {
        if (field == RAP_FIELD_TRACER && !rap_solver_settings(solver)->tracer)
            continue;
        view.fields[field] = malloc(cells * sizeof(double));
        assert_ok(rap_solver_read(solver, (rap_field)field, view.fields[field], &error), &error);
    }
    view.faces = malloc(cells);
    assert_ok(rap_solver_read_troubled(solver, view.faces, &error), &error);
    return view;
}

static void view_free(View *view) {
    for (int field = 0; field < FIELDS; field++)
        free(view->fields[field]);
    free(view->faces);
}

/* NaN equals nothing, and the two zeros differ. */
static bool same_bits(double a, double b) {
    return a == b && !__builtin_signbit(a) == !__builtin_signbit(b);
}

static void compare_cells(const View *actual, const View *expected, const char *where) {
    const rap_block block = actual->block;
    for (int64_t cell = 0; cell < block.nx * block.ny * block.nz; cell++) {
        const long long i = block.i0 + cell % block.nx, j = block.j0 + cell / block.nx % block.ny,
                        k = block.k0 + cell / block.nx / block.ny;
        const int64_t there = (k * expected->block.ny + j) * expected->block.nx + i;
        for (int field = 0; field < FIELDS; field++)
            if (actual->fields[field] &&
                !same_bits(actual->fields[field][cell], expected->fields[field][there]))
                fail_msg("%s: %s of cell (%lld, %lld, %lld) is %a, not %a", where,
                         rap_field_name((rap_field)field), i, j, k, actual->fields[field][cell],
                         expected->fields[field][there]);
        if (actual->faces[cell] != expected->faces[there])
            fail_msg("%s: the troubled faces of cell (%lld, %lld, %lld) are %d, not %d", where, i, j, k,
                     actual->faces[cell], expected->faces[there]);
    }
}

static void compare_number(double actual, double expected, const char *name, const char *where) {
    if (!same_bits(actual, expected))
        fail_msg("%s: %s is %.17g, not %.17g", where, name, actual, expected);
}

static void compare_progress(const rap_progress *actual, const rap_progress *expected, const char *where) {
#define COMPARE(member) compare_number((double)actual->member, (double)expected->member, #member, where)
    COMPARE(time), COMPARE(step), COMPARE(dt), COMPARE(retried_steps), COMPARE(max_lorentz);
    COMPARE(faces), COMPARE(troubled_faces), COMPARE(step_troubled_fraction);
    COMPARE(fallback_cells), COMPARE(step_fallback_cells);
    COMPARE(totals.D), COMPARE(totals.mx), COMPARE(totals.my), COMPARE(totals.E), COMPARE(totals.tracer);
    COMPARE(start_D), COMPARE(start_E), COMPARE(entered_D), COMPARE(entered_E), COMPARE(vacuum_cells);
    COMPARE(owing_cells), COMPARE(totals.tau), COMPARE(start_tau), COMPARE(entered_tau), COMPARE(totals.mz);
#undef COMPARE
}

static void compare_warnings(const rap_solver *actual, const rap_solver *expected, const char *where) {
    for (int n = 0; rap_solver_warning(actual, n) || rap_solver_warning(expected, n); n++) {
        const char *one = rap_solver_warning(actual, n), *other = rap_solver_warning(expected, n);
        if (!one || !other || strcmp(one, other) != 0)
            fail_msg("%s: the warning is \"%s\", not \"%s\"", where, one ? one : "", other ? other : "");
    }
}

static void describe(char *text, size_t size, const Scene *scene, const Variant *variant, int step) {
    const rap_settings *s = &scene->settings;
    (void)snprintf(text, size,
                   "%s, step %d of flow %d (seed %d) on %lld x %lld x %lld; scheme %d, indicator %d, "
                   "splitting %d; sides "
                   "%d %d %d %d; geometry %d, spacing %d %d, gas %s, tracer %d",
                   variant->name, step, scene->flow, (int)scene->seed, (long long)s->grid.nx,
                   (long long)s->grid.ny, (long long)s->grid.nz, s->scheme.name, s->scheme.indicator,
                   s->scheme.splitting, s->boundary[0], s->boundary[1], s->boundary[2], s->boundary[3],
                   s->grid.geometry, s->grid.x_spacing, s->grid.y_spacing, s->gas.eos, s->tracer);
}

static rap_solver *create(Scene *scene, const Variant *variant) {
    rap_problem problem = scene_problem(scene);
    problem.settings.gpu.strategy = variant->strategy;
    problem.settings.gpu.graphs = variant->graphs;
    rap_solver *solver = NULL;
    rap_error error;
    assert_ok(rap_solver_create(&problem, &variant->options, &solver, &error), &error);
    return solver;
}

Outcome run_beside_reference(const Variants *variants, Scene *scene, int steps) {
    const Variant plain = {.options.backend = RAP_BACKEND_REFERENCE};
    const int count = variants->count;
    rap_solver *reference = create(scene, &plain), *solvers[MOST_VARIANTS];
    for (int k = 0; k < count; k++)
        solvers[k] = create(scene, &variants->of[k]);

    Outcome outcome = {.status = RAP_OK};
    for (int step = 1; step <= steps && outcome.status == RAP_OK; step++) {
        rap_error expected_error = {""}, error;
        outcome.status = rap_solver_step(reference, scene->settings.time.stop, &expected_error);
        View expected = view_take(reference);
        for (int k = 0; k < count; k++) {
            char where[512];
            describe(where, sizeof where, scene, &variants->of[k], step);
            const rap_status status = rap_solver_step(solvers[k], scene->settings.time.stop, &error);
            if (status != outcome.status ||
                (status != RAP_OK && strcmp(error.message, expected_error.message) != 0))
                fail_msg("%s: \"%s\", not \"%s\"", where, status ? error.message : "",
                         expected_error.message);
            View actual = view_take(solvers[k]);
            compare_cells(&actual, &expected, where);
            compare_progress(&actual.progress, &expected.progress, where);
            compare_warnings(solvers[k], reference, where);
            view_free(&actual);
        }
        outcome.progress = expected.progress;
        view_free(&expected);
    }
    for (int k = 0; k < count; k++)
        rap_solver_destroy(solvers[k]);
    rap_solver_destroy(reference);
    return outcome;
}

rap_progress run_in_batches(const Variants *variants, Scene *scene, int steps) {
    const Variant plain = {.options.backend = RAP_BACKEND_REFERENCE};
    rap_solver *reference = create(scene, &plain);
    rap_error error;
    for (int step = 0; step < steps; step++)
        assert_ok(rap_solver_step(reference, scene->settings.time.stop, &error), &error);
    const double until = rap_solver_progress(reference)->time - rap_solver_progress(reference)->dt / 3;
    rap_solver_destroy(reference);

    reference = create(scene, &plain);
    rap_solver *solver = create(scene, &variants->of[0]);
    char where[512];
    describe(where, sizeof where, scene, &variants->of[0], steps);
    while (rap_solver_progress(solver)->time < until) {
        rap_progress rows[16];
        int taken = 0;
        assert_ok(rap_solver_steps(solver, until, 16, rows, &taken, &error), &error);
        for (int row = 0; row < taken; row++) {
            assert_ok(rap_solver_step(reference, until, &error), &error);
            compare_progress(&rows[row], rap_solver_progress(reference), where);
        }
    }
    View actual = view_take(solver), expected = view_take(reference);
    compare_cells(&actual, &expected, where);
    view_free(&actual);
    view_free(&expected);
    rap_solver_destroy(solver);
    rap_solver_destroy(reference);
    return expected.progress;
}
