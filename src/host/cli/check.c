/* `rapidity check`: validates a case without running it. */
#include "case/units.h"
#include "cli/cli.h"
#include "run/forecast.h"
#include "run/parameters.h"
#include "settings/grid.h"
#include "solver/slabs.h"
#include "solver/start.h"
#include "team/launcher.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <string.h>

enum { MOST_TRIED_CELLS = 1 << 20 };

/* For the values that a case does not give by name. */
static const char *gloss(const char *value) {
    if (strcmp(value, "mapped") == 0)
        return " (by a function)";
    if (strcmp(value, "custom") == 0)
        return " (constant in time)";
    return strcmp(value, "driven") == 0 ? " (a function of time)" : "";
}

static void print_widths(const rap_settings *settings, int axis) {
    const GridAxis along = grid_axis(settings, axis);
    if (along.spacing == RAP_UNIFORM)
        return;
    double least = INFINITY, most = 0;
    for (int64_t cell = 0; cell < along.cells; cell++) {
        least = fmin(least, grid_width(&along, cell));
        most = fmax(most, grid_width(&along, cell));
    }
    printf("  widths along %-4c %.3g to %.3g\n", along.name, least, most);
}

static void add_warning(cJSON *warnings, const char *text) {
    cJSON_AddItemToArray(warnings, cJSON_CreateString(text));
}

/* Refuses a clock that `run` would refuse, and adds the warnings of a first step on the CPU. */
static rap_status try_first_step(const rap_problem *problem, int threads, cJSON *warnings, rap_error *error) {
    const rap_options options = {.backend = RAP_BACKEND_CPU, .threads = threads};
    rap_solver *solver = NULL;
    rap_error why;
    const rap_status made = rap_solver_create(problem, &options, &solver, &why);
    if (made != RAP_OK)
        return made == RAP_BAD_INPUT ? FAIL(error, made, "%s", why.message) : RAP_OK;
    const rap_status status = solver_check_clock(solver, error);
    if (status == RAP_OK && rap_solver_step(solver, problem->settings.time.stop, &why) != RAP_OK) {
        error_write(&why, "the first step fails: %s", why.message);
        add_warning(warnings, why.message);
    }
    for (int n = 0; rap_solver_warning(solver, n); n++)
        add_warning(warnings, rap_solver_warning(solver, n));
    rap_solver_destroy(solver);
    return status;
}

static Forecast forecast_case(const rap_case *loaded) {
    const rap_problem *problem = rap_case_problem(loaded);
    const SnapshotNotes notes = {.name = rap_case_name(loaded),
                                 .source = rap_case_source(loaded),
                                 .exact = problem->exact ? problem : NULL};
    const Outset outset = {.time = problem->settings.time.start,
                           .snapshot_due = true,
                           .frame_due = problem->settings.frames.every > 0};
    return forecast_output(&problem->settings, &notes, outset);
}

static void print_disk(const Forecast *disk) {
    printf("  %-17s up to %s", "disk", phrase_bytes(disk->bytes).text);
    if (disk->snapshots)
        printf(", %" PRId64 " snapshots of %s", disk->snapshots,
               phrase_bytes((double)disk->snapshot_bytes).text);
    if (disk->frames)
        printf(", %" PRId64 " frames of %s before compression", disk->frames,
               phrase_bytes((double)disk->frame_bytes).text);
    printf("\n");
}

static void print_parameters(const rap_case *loaded) {
    const rap_parameter *parameter = NULL;
    for (int n = 0; (parameter = rap_case_parameter(loaded, n)); n++)
        printf("%s  param.%-11s %s\n", n ? "" : "\n", parameter->name,
               parameter->text ? parameter->text : "(as in the case)");
}

static void print_units(Units units, const rap_settings *settings) {
    if (units.length == 0)
        return;
    printf("\n  %-17s %g cm, %g s, %g g/cm^3\n", "units", units.length, units.time, units.density);
    const double *ranges[] = {settings->grid.x, settings->grid.y, settings->grid.z};
    for (int axis = 0; axis < AXES && axis < grid_dimensions(settings); axis++)
        if (axis == 0 || settings->grid.geometry != RAP_SPHERICAL)
            printf("  extent along %-4c %g to %g cm\n", "xyz"[axis], ranges[axis][0] * units.length,
                   ranges[axis][1] * units.length);
    printf("  %-17s %g to %g s\n", "time", settings->time.start * units.time,
           settings->time.stop * units.time);
}

/* Of a grid on which the key has a meaning. */
static int dimensions_needed(const char *key) {
    if (strstr(key, ".z") || strstr(key, ".nz") || strstr(key, ".slice"))
        return 3;
    return strstr(key, ".y") || strstr(key, ".ny") ? 2 : 1;
}

static void print_settings(const rap_case *loaded, const rap_info *info) {
    const rap_settings settings = rap_settings_resolve(&rap_case_problem(loaded)->settings);
    printf("%s is valid\n\n", rap_case_source(loaded)->path);
    const rap_key *key = NULL;
    for (int n = 0; (key = rap_key_at(n)); n++) {
        rap_long_value value;
        if (dimensions_needed(key->name) <= grid_dimensions(&settings) &&
            rap_settings_get_long(&settings, key->name, &value, NULL) == RAP_OK)
            printf("  %-17s %s%s\n", key->name, value.text, gloss(value.text));
    }
    print_parameters(loaded);
    print_units(case_units(loaded), &settings);
    printf("\n  %-17s %s\n", "exact solution", rap_case_problem(loaded)->exact ? "known" : "none");
    printf("  %-17s %s\n", "cells", phrase_grid(&settings).text);
    for (int axis = 0; axis < grid_dimensions(&settings); axis++)
        print_widths(&settings, axis);
    printf("  %-17s %s%s%s\n", "back end", phrase_backend(info).text,
           info->reason && *info->reason ? ": " : "", info->reason ? info->reason : "");
    printf("  %-17s %s%s, %.0f bytes a cell\n", "memory", phrase_bytes((double)info->bytes).text,
           info->ranks > 1 ? " a rank" : "",
           (double)info->bytes / (double)(info->block.nx * info->block.ny * info->block.nz));
    const Forecast disk = forecast_case(loaded);
    print_disk(&disk);
}

static cJSON *describe(const rap_case *loaded, const rap_info *info, const cJSON *warnings) {
    cJSON *report = cJSON_CreateObject();
    json_string(report, "case", rap_case_name(loaded));
    json_string(report, "backend", info->backend);
    json_integer(report, "ranks", info->ranks);
    json_integer(report, "cells", info->cells);
    json_integer(report, "bytes", info->bytes);
    cJSON_AddBoolToObject(report, "exact", rap_case_problem(loaded)->exact != NULL);
    json_settings(report, "settings", &rap_case_problem(loaded)->settings);
    json_parameters(json_object(report, "parameters"), loaded);
    const Units units = case_units(loaded);
    if (units.length > 0) {
        cJSON *declared = json_object(report, "units");
        json_number(declared, "length", units.length);
        json_number(declared, "time", units.time);
        json_number(declared, "density", units.density);
    }
    const Forecast forecast = forecast_case(loaded);
    cJSON *disk = json_object(report, "disk");
    json_number(disk, "bytes", forecast.bytes);
    json_integer(disk, "snapshots", forecast.snapshots);
    json_integer(disk, "snapshot_bytes", forecast.snapshot_bytes);
    json_integer(disk, "frames", forecast.frames);
    json_integer(disk, "frame_bytes", forecast.frame_bytes);
    cJSON_AddItemToObject(report, "warnings", cJSON_Duplicate(warnings, true));
    return report;
}

static rap_status check(const Arguments *arguments, rap_error *error) {
    rap_case *loaded = NULL;
    TRY(load_case(arguments->operands[0], arguments, NULL, 0, &loaded, error));
    rap_info info = {0};
    const long launched = launcher_ask().ranks;
    const int ranks = launched > 1 && launched <= INT_MAX ? (int)launched : 1;
    rap_status status =
        problem_check_for_ranks(rap_case_problem(loaded), &arguments->options, ranks, &info, error);
    if (status == RAP_OK)
        status = forecast_check_fields(&rap_case_problem(loaded)->settings, error);
    cJSON *warnings = cJSON_CreateArray();
    for (int n = 0; status == RAP_OK && rap_case_warning(loaded, n); n++)
        add_warning(warnings, rap_case_warning(loaded, n));
    if (status == RAP_OK && info.cells <= MOST_TRIED_CELLS)
        status = try_first_step(rap_case_problem(loaded), arguments->options.threads, warnings, error);
    if (status == RAP_OK && speaks(arguments) && arguments->json)
        status = print_json(describe(loaded, &info, warnings), error);
    else if (status == RAP_OK && speaks(arguments) && !arguments->quiet)
        print_settings(loaded, &info);
    (void)fflush(stdout);
    const cJSON *warning = NULL;
    cJSON_ArrayForEach(warning, warnings) {
        fprintf(stderr, "warning: %s\n", warning->valuestring);
    }
    cJSON_Delete(warnings);
    rap_case_destroy(loaded);
    return status;
}

const Command check_command = {
    .name = "check",
    .operands = "CASE",
    .summary = "Validate a case; print its settings and parameters, and the memory and disk needed",
    .details = "Evaluates the initial state and the boundary conditions at every cell, and writes no file.\n"
               "Up to a million cells, it also tries one step, and warns of what rounding would spoil.",
    .least_operands = 1,
    .most_operands = 1,
    .shared_flags = FLAGS_SOLVER | FLAG_JSON | FLAG_QUIET,
    .run = check,
};
