/* `rapidity verify` without a case: runs the trials, and reports. */
#include "cli/verify/validate.h"

#include "backend/backend.h"
#include "cli/verify/pair.h"
#include "cli/verify/trials.h"
#include "settings/keys.h"

#include <inttypes.h>
#include <string.h>
#include <sys/utsname.h>

enum { MOST_FAILURES_SHOWN = 10 };

typedef struct {
    int64_t trials, failed, troubled_faces, fallback_cells, retried_steps;
} Counters;

typedef struct {
    rap_options options;
    int device, multiprocessors, visited;
    int64_t steps;
    bool json;
    cJSON *report, *trials;
    const char *group;
    Counters of_group, of_all;
    char failures[MOST_FAILURES_SHOWN][1024];
} Validation;

static rap_status read_device(const Arguments *arguments, rap_settings *settings, rap_error *error) {
    static const char prefix[] = "gpu.device=";
    for (int n = 0; n < arguments->override_count; n++) {
        const char *text = arguments->overrides[n];
        if (strncmp(text, prefix, strlen(prefix)) != 0)
            return FAIL(error, RAP_BAD_INPUT,
                        "--set %s needs a CASE: the built-in set takes only gpu.device=N", text);
        TRY(rap_settings_set(settings, "gpu.device", text + strlen(prefix), error));
    }
    return RAP_OK;
}

static void note(const Validation *validation, const char *key, const char *text) {
    json_string(validation->report, key, text);
    if (!validation->json)
        printf("%-9s %s\n", key, text);
}

static rap_status note_gpu(Validation *validation, rap_error *error) {
    rap_device gpu;
    TRY(rap_device_describe(validation->device == RAP_AUTOMATIC ? 0 : validation->device, &gpu, error));
    validation->multiprocessors = gpu.multiprocessors;
    char text[512];
    (void)snprintf(text, sizeof text, "compute capability %d.%d, %d multiprocessors, %s", gpu.major,
                   gpu.minor, gpu.multiprocessors, phrase_bytes((double)gpu.total_bytes).text);
    note(validation, "gpu", text);
    int driver = 0, toolkit = 0;
    cuda_versions(&driver, &toolkit);
    (void)snprintf(text, sizeof text, "built with %d.%d; the driver runs %d.%d", toolkit / 1000,
                   toolkit % 1000 / 10, driver / 1000, driver % 1000 / 10);
    note(validation, "cuda", text);
    return RAP_OK;
}

/* Names neither the host nor the user, since the report is meant to be published. */
static rap_status note_machine(Validation *validation, const rap_info *info, const char *reason,
                               rap_error *error) {
    note(validation, "rapidity", rap_version());
#ifdef __clang__
    note(validation, "compiler", __VERSION__);
#else
    note(validation, "compiler", "gcc " __VERSION__);
#endif
    struct utsname system;
    if (uname(&system) == 0) {
        char text[sizeof system];
        (void)snprintf(text, sizeof text, "%s %s %s", system.sysname, system.release, system.machine);
        note(validation, "system", text);
    }
    note(validation, "backend", info->backend);
    note(validation, "device", info->device);
    if (*reason || *info->reason)
        note(validation, "reason", *reason ? reason : info->reason);
    return validation->options.backend == RAP_BACKEND_CUDA ? note_gpu(validation, error) : RAP_OK;
}

static void print_counters(const Validation *validation, const char *name, Counters counters) {
    if (!validation->json && name)
        printf("%-22s %6" PRId64 " %6" PRId64 " %14" PRId64 " %14" PRId64 " %13" PRId64 "\n", name,
               counters.trials, counters.failed, counters.troubled_faces, counters.fallback_cells,
               counters.retried_steps);
    (void)fflush(stdout); /* so that a crash leaves the report up to it */
}

static void counters_add(Counters *counters, const rap_progress *progress, bool failed) {
    counters->trials++;
    counters->failed += failed;
    counters->troubled_faces += progress->troubled_faces;
    counters->fallback_cells += progress->fallback_cells;
    counters->retried_steps += progress->retried_steps;
}

/* The grid, and every choice that is not the default. */
static Phrase phrase_settings(const rap_settings *settings) {
    const rap_settings defaults = rap_settings_default();
    Phrase phrase = phrase_grid(settings);
    const rap_key *key = NULL;
    for (int n = 0; (key = rap_key_at(n)); n++) {
        const size_t used = strlen(phrase.text);
        if (rap_key_choice(key, 0) && key_chosen(key, settings) != key_chosen(key, &defaults))
            (void)snprintf(phrase.text + used, sizeof phrase.text - used, ", %s=%s", key->name,
                           rap_key_choice(key, key_chosen(key, settings)));
    }
    return phrase;
}

static rap_status attempt(const Validation *validation, Trial *trial, Pair *pair, rap_error *error) {
    const rap_problem problem = scene_problem(&trial->scene);
    TRY(pair_create(&problem, &validation->options, pair, error));
    TRY(pair_compare(pair, error));
    const rap_progress *progress = rap_solver_progress(pair->tested);
    const int64_t steps = validation->steps ? validation->steps : trial->steps;
    while (!pair->field && progress->step < steps) {
        const int64_t left = steps - progress->step, most = trial->at_once ? trial->steps : 1;
        TRY(pair_steps(pair, (int)(left < most ? left : most), error));
    }
    if (!pair->field)
        TRY(pair_compare_faces(pair, error));
    if (pair->field)
        return FAIL(error, COMPARISON_FAILED, "first differs from the reference at step %" PRId64 ", in %s",
                    progress->step, pair->detail.text);
    const char *shortfall = progress->step < trial->steps ? NULL : trial_shortfall(trial, progress);
    return shortfall ? FAIL(error, COMPARISON_FAILED, "%s, so the trial shows nothing", shortfall) : RAP_OK;
}

static void run_trial(Validation *validation, Trial trial) {
    Pair pair;
    rap_error problem;
    const bool failed = attempt(validation, &trial, &pair, &problem) != RAP_OK;
    const rap_progress progress = pair.tested ? *rap_solver_progress(pair.tested) : (rap_progress){0};
    if (failed && validation->of_all.failed < MOST_FAILURES_SHOWN)
        (void)snprintf(validation->failures[validation->of_all.failed], sizeof *validation->failures,
                       "%.40s (%s):\n    %.512s", trial.group, phrase_settings(&trial.scene.settings).text,
                       problem.message);
    counters_add(&validation->of_group, &progress, failed);
    counters_add(&validation->of_all, &progress, failed);

    cJSON *entry = json_object(validation->trials, NULL);
    json_string(entry, "group", trial.group);
    json_string(entry, "problem", failed ? problem.message : NULL);
    if (!failed || pair.field)
        pair_describe(&pair, entry);
    json_integer(entry, "steps", progress.step);
    json_integer(entry, "troubled_faces", progress.troubled_faces);
    json_integer(entry, "fallback_cells", progress.fallback_cells);
    json_integer(entry, "retried_steps", progress.retried_steps);
    json_integer(entry, "vacuum_cells", progress.vacuum_cells);
    json_integer(entry, "owing_cells", progress.owing_cells);
    json_settings(entry, "settings", &trial.scene.settings);
    pair_destroy(&pair);
}

/* On a GPU under every strategy, each of which goes without graphs in every third trial. `auto` differs from
 * `fused` only after a few steps, so only the trials of many steps have it. In single precision the
 * strategies take turns, unless the trial is there to try each kernel. */
static void run_variants(void *context, const Trial *trial) {
    Validation *validation = context;
    if (!validation->group || strcmp(validation->group, trial->group) != 0) {
        print_counters(validation, validation->group, validation->of_group);
        validation->group = trial->group;
        validation->of_group = (Counters){0};
    }
    const int strategies = validation->options.backend == RAP_BACKEND_CUDA ? RAP_FASTEST + trial->at_once : 1;
    const int number = validation->visited++;
    for (int strategy = 0; strategy < strategies; strategy++) {
        Trial variant = *trial;
        variant.scene.settings.gpu.device = validation->device;
        variant.scene.settings.gpu.strategy = (rap_strategy)strategy;
        variant.scene.settings.gpu.graphs = (number + strategy) % 3 != 2;
        run_trial(validation, variant);
        variant.scene.settings.scheme.precision = RAP_SINGLE;
        if (trial->tries_kernels || strategy == number / 2 % strategies)
            run_trial(validation, variant);
    }
}

static void print_verdict(const Validation *validation) {
    const Counters all = validation->of_all;
    for (int n = 0; n < all.failed && n < MOST_FAILURES_SHOWN; n++)
        printf("\n%s\n", validation->failures[n]);
    if (all.failed > MOST_FAILURES_SHOWN)
        printf("\n--json lists the other %" PRId64 ".\n", all.failed - MOST_FAILURES_SHOWN);
    if (all.failed)
        printf("\nFAILED: %" PRId64 " of %" PRId64 " trials.\n", all.failed, all.trials);
    else
        printf("\nPASSED: no difference from the reference in any bit of %" PRId64 " trials.%s\n", all.trials,
               validation->options.backend == RAP_BACKEND_CUDA ? "" : " No GPU was checked.");
}

static rap_status begin(const Arguments *arguments, Validation *validation, rap_error *error) {
    Scene scene = scene_make(FLOW_SMOOTH, 16, 0);
    TRY(read_device(arguments, &scene.settings, error));
    const rap_problem problem = scene_problem(&scene);
    rap_error reason;
    validation->device = scene.settings.gpu.device;
    validation->options = options_preferring_gpu(&problem, &arguments->options, &reason);
    rap_solver *solver = NULL;
    TRY(rap_solver_create(&problem, &validation->options, &solver, error));
    const rap_status status = note_machine(validation, rap_solver_info(solver), reason.message, error);
    rap_solver_destroy(solver);
    return status;
}

rap_status validate(const Arguments *arguments, int64_t steps, rap_error *error) {
    Validation validation = {
        .multiprocessors = 1, .steps = steps, .json = arguments->json, .report = cJSON_CreateObject()};
    const rap_status status = begin(arguments, &validation, error);
    if (status != RAP_OK) {
        cJSON_Delete(validation.report);
        return status;
    }
    validation.trials = cJSON_AddArrayToObject(validation.report, "trials");
    if (!arguments->json)
        printf("\n%-22s trials failed troubled faces fallback cells retried steps\n", "");
    trials_visit(validation.multiprocessors, run_variants, &validation);
    print_counters(&validation, validation.group, validation.of_group);
    const Counters all = validation.of_all;
    json_integer(validation.report, "failed", all.failed);
    cJSON_AddBoolToObject(validation.report, "passed", all.failed == 0);
    if (arguments->json) {
        TRY(print_json(validation.report, error));
    } else {
        cJSON_Delete(validation.report);
        print_verdict(&validation);
    }
    if (all.failed)
        return FAIL(error, COMPARISON_FAILED, "%" PRId64 " of %" PRId64 " trials failed", all.failed,
                    all.trials);
    return RAP_OK;
}
