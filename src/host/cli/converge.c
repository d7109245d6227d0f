/* `rapidity converge`: errors and orders on several grids. */
#include "cli/cli.h"
#include "cli/progress.h"

#include <inttypes.h>
#include <math.h>

enum { CELLS, FIELD };
enum { MOST_GRIDS = 32 };

static const char *const FIELDS[] = {"rho", "vx", "vy", "p", "tracer", "vz", NULL};
enum { TRACER = 4, VZ };

typedef struct {
    rap_settings settings;
    rap_progress progress;
    rap_errors errors, orders;
} Row;

static rap_norms *field_norms(rap_errors *errors, int field) {
    rap_norms *const all[] = {&errors->rho, &errors->vx,     &errors->vy,
                              &errors->p,   &errors->tracer, &errors->vz};
    return all[field];
}

/* The error falls as cells^-order. Without a coarser row there is no order. */
static void find_orders(Row *row, Row *before) {
    const double refinement =
        before ? log((double)row->settings.grid.nx / (double)before->settings.grid.nx) : NAN;
    for (int field = 0; FIELDS[field]; field++) {
        const rap_norms now = *field_norms(&row->errors, field);
        const rap_norms then = before ? *field_norms(&before->errors, field) : now;
        *field_norms(&row->orders, field) =
            (rap_norms){log(then.l1 / now.l1) / refinement, log(then.l2 / now.l2) / refinement,
                        log(then.linf / now.linf) / refinement};
    }
}

static rap_status solve(const Arguments *arguments, const rap_problem *problem, cJSON *report, Row *row,
                        rap_error *error) {
    rap_solver *solver = NULL;
    TRY(rap_solver_create(problem, &arguments->options, &solver, error));
    const rap_progress *progress = rap_solver_progress(solver);
    if (!cJSON_HasObjectItem(report, "backend")) {
        announce_backend(arguments, rap_solver_info(solver));
        json_string(report, "backend", rap_solver_info(solver)->backend);
        json_string(report, "device", rap_solver_info(solver)->device);
    }
    Meter meter = speaks(arguments) && !arguments->quiet ? meter_start(solver) : (Meter){0};
    rap_status status = RAP_OK;
    while (status == RAP_OK && progress->time < problem->settings.time.stop) {
        status = rap_solver_step(solver, problem->settings.time.stop, error);
        meter_update(&meter);
    }
    meter_clear(&meter);
    *row = (Row){problem->settings, *progress, .errors.cells = 0};
    if (status == RAP_OK)
        status = rap_solver_errors(solver, problem, &row->errors, error);
    rap_solver_destroy(solver);
    return status;
}

static rap_status solve_grid(const Arguments *arguments, const rap_settings *base, int64_t cells,
                             cJSON *report, Row *row, rap_error *error) {
    rap_case *loaded = NULL;
    TRY(load_resized_case(arguments->operands[0], arguments, base, cells, &loaded, error));
    const rap_status status = solve(arguments, rap_case_problem(loaded), report, row, error);
    rap_case_destroy(loaded);
    return status;
}

static void print_row(Row *row, int field, bool first) {
    if (first)
        printf("Errors of %s at t = %g\n%15s %13s %6s %13s %6s %13s %6s %9s\n", FIELDS[field],
               row->progress.time, "cells", "L1", "order", "L2", "order", "Linf", "order", "steps");
    const rap_norms errors = *field_norms(&row->errors, field), orders = *field_norms(&row->orders, field);
    const double columns[3][2] = {{errors.l1, orders.l1}, {errors.l2, orders.l2}, {errors.linf, orders.linf}};
    printf("%15s", phrase_grid(&row->settings).text);
    for (int n = 0; n < 3; n++)
        if (isfinite(columns[n][1]))
            printf(" %13.5e %6.2f", columns[n][0], columns[n][1]);
        else
            printf(" %13.5e %6s", columns[n][0], "-");
    printf(" %9" PRId64 "\n", row->progress.step);
    (void)fflush(stdout);
}

static void add_row(cJSON *runs, const Row *row) {
    cJSON *run = json_object(runs, NULL);
    json_integer(run, "cells", row->settings.grid.nx);
    json_integer(run, "nx", row->settings.grid.nx);
    json_integer(run, "ny", row->settings.grid.ny);
    json_integer(run, "nz", row->settings.grid.nz);
    json_integer(run, "steps", row->progress.step);
    json_number(run, "seconds", row->progress.seconds);
    json_errors(run, "errors", &row->errors, &row->settings);
    json_errors(run, "orders", &row->orders, &row->settings);
}

static rap_status study(const Arguments *arguments, const rap_case *loaded, cJSON *report, rap_error *error) {
    const rap_problem *problem = rap_case_problem(loaded);
    int64_t cells[MOST_GRIDS];
    int count = 0, field = 0;
    TRY(parse_counts("--cells", arguments->own[CELLS] ? arguments->own[CELLS] : "20,40,80", cells, MOST_GRIDS,
                     &count, error));
    TRY(parse_choice("--field", arguments->own[FIELD] ? arguments->own[FIELD] : "rho", FIELDS, &field,
                     error));
    if (field == TRACER && !problem->settings.tracer)
        return FAIL(error, RAP_BAD_INPUT, "%s has no tracer", rap_case_name(loaded));
    if (field == VZ && !rap_settings_resolve(&problem->settings).vz)
        return FAIL(error, RAP_BAD_INPUT, "%s has no third velocity", rap_case_name(loaded));
    if (!problem->exact)
        return FAIL(error, RAP_BAD_INPUT, "%s has no exact solution to converge to; give it the key 'exact'",
                    rap_case_name(loaded));
    rap_value scheme;
    TRY(rap_settings_get(&problem->settings, "scheme.name", &scheme, error));
    json_string(report, "case", rap_case_name(loaded));
    json_string(report, "scheme", scheme.text);
    cJSON *runs = cJSON_AddArrayToObject(report, "runs");
    Row rows[MOST_GRIDS];
    for (int n = 0; n < count; n++) {
        TRY(solve_grid(arguments, &problem->settings, cells[n], report, &rows[n], error));
        find_orders(&rows[n], n ? &rows[n - 1] : NULL);
        add_row(runs, &rows[n]);
        if (speaks(arguments) && !arguments->json)
            print_row(&rows[n], field, n == 0);
    }
    return RAP_OK;
}

static rap_status converge(const Arguments *arguments, rap_error *error) {
    rap_case *loaded = NULL;
    TRY(load_case(arguments->operands[0], arguments, NULL, 0, &loaded, error));
    cJSON *report = cJSON_CreateObject();
    const rap_status status = study(arguments, loaded, report, error);
    rap_case_destroy(loaded);
    if (status == RAP_OK && speaks(arguments) && arguments->json)
        return print_json(report, error);
    cJSON_Delete(report);
    return status;
}

const Command converge_command = {
    .name = "converge",
    .operands = "CASE",
    .summary = "Solve a case on several grids; print the errors and their orders",
    .details = "The case needs an exact solution. grid.ny and grid.nz grow in step with grid.nx. Every\n"
               "grid is solved to time.stop, and no file is written. --json gives all fields.",
    .least_operands = 1,
    .most_operands = 1,
    .shared_flags = FLAGS_SOLVER | FLAG_JSON | FLAG_QUIET,
    .own_flags = {[CELLS] = {"--cells", "N,N,...", "the values of grid.nx (default: 20,40,80)"},
                  [FIELD] = {"--field", "NAME",
                             "the table's field: rho (the default), vx, vy, vz, p or tracer"}},
    .parallel = true,
    .run = converge,
};
