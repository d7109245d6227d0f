/* Drives a new or restarted run from the terminal: signals, progress and the closing report. */
#include "cli/driver.h"

#include "support/numbers.h"

#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>

static atomic_int caught; /* any thread may take the signal */

static void catch_signal(int number) {
    atomic_store(&caught, number);
}

/* Handlers stay in place: launchers send a signal more than once, and the second must not cut the snapshot
 * short. A hangup that is ignored, as under nohup, stays so. */
static void catch_signals(void) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGXCPU};
    struct sigaction action = {.sa_handler = catch_signal, .sa_flags = SA_RESTART}, before;
    (void)sigemptyset(&action.sa_mask);
    for (size_t n = 0; n < sizeof numbers / sizeof numbers[0]; n++)
        if (sigaction(numbers[n], NULL, &before) == 0 &&
            !(numbers[n] == SIGHUP && before.sa_handler == SIG_IGN))
            (void)sigaction(numbers[n], &action, NULL);
    (void)signal(SIGPIPE, SIG_IGN); /* a log that goes away is no reason to lose the run */
}

static bool on_step(void *meter, const rap_progress *progress) {
    (void)progress;
    meter_update(meter);
    return atomic_load(&caught) == 0;
}

static void on_snapshot(void *context, const rap_progress *progress, const char *path) {
    Meter *meter = context;
    meter_clear(meter);
    if (meter->solver)
        fprintf(stderr, "wrote %s at t = %.10g, step %" PRId64 "\n", path, progress->time, progress->step);
}

static void on_warning(void *meter, const char *message) {
    meter_clear(meter);
    fprintf(stderr, "warning: %s\n", message);
}

rap_run_options driver_options(const Arguments *arguments, Meter *meter) {
    catch_signals();
    *meter = (Meter){0};
    return (rap_run_options){.solver = arguments->options,
                             .folder = arguments->out,
                             .force = arguments->force,
                             .wall_seconds = arguments->wall_seconds,
                             .context = meter,
                             .stepped = on_step,
                             .written = on_snapshot,
                             .warned = speaks(arguments) ? on_warning : NULL,
                             .batch_steps = true,
                             .write_behind = true};
}

static void announce(const Arguments *arguments, const rap_run *run) {
    const rap_solver *solver = rap_run_solver(run);
    const rap_settings settings = rap_settings_resolve(rap_solver_settings(solver));
    rap_value scheme = {""};
    (void)rap_settings_get(&settings, "scheme.name", &scheme, NULL);
    fprintf(stderr, "%s: %s cells, scheme %s, cfl %g, t = %.10g to %.10g\n", rap_run_name(run),
            phrase_grid(&settings).text, scheme.text, settings.time.cfl, rap_solver_progress(solver)->time,
            settings.time.stop);
    announce_backend(arguments, rap_solver_info(solver));
}

static double number_in(const cJSON *object, const char *key) {
    return cJSON_GetNumberValue(cJSON_GetObjectItem(object, key));
}

static void print_result(const rap_run *run, bool stepped) {
    const rap_progress *progress = rap_solver_progress(rap_run_solver(run));
    const bool finished = progress->time >= rap_solver_settings(rap_run_solver(run))->time.stop;
    cJSON *summary = cJSON_Parse(rap_run_summary(run));
    printf("%s %s t = %s after %" PRId64 " steps%s\n", rap_run_name(run),
           stepped ? "reached" : "is already at", number_text(progress->time).text, progress->step,
           finished ? "" : " (time.max_steps)");
    printf("  speed     %.3g million zone cycles a second, %s of stepping%s\n",
           number_in(summary, "zone_cycles_per_second") / 1e6, phrase_seconds(progress->seconds).text,
           is_emulated(rap_solver_info(rap_run_solver(run))) ? " (emulated on the host: not a GPU's time)"
                                                             : "");
    const char *strategy = rap_solver_info(rap_run_solver(run))->strategy;
    if (strategy)
        printf("  strategy  %s\n", strategy);
    printf("  troubled  %.1f%% of faces; %" PRId64 " fallback cells, %" PRId64 " retried steps\n",
           100 * number_in(summary, "troubled_fraction"), progress->fallback_cells, progress->retried_steps);
    const cJSON *budget = cJSON_GetObjectItem(summary, "budget");
    printf("  budget    closes to %.1e of the mass D and %.1e of the energy E - D\n",
           fabs(number_in(budget, "mass_error")), fabs(number_in(budget, "energy_error")));
    if (progress->vacuum_cells)
        printf("  vacuum    %" PRId64 " cells refilled, summed over the steps\n", progress->vacuum_cells);
    if (progress->owing_cells)
        printf("  cold gas  %" PRId64 " cells owed heat, summed over the steps\n", progress->owing_cells);
    const int warnings = cJSON_GetArraySize(cJSON_GetObjectItem(summary, "warnings"));
    if (warnings)
        printf("  warnings  %d, on standard error and in summary.json\n", warnings);
    const cJSON *norms = NULL;
    cJSON_ArrayForEach(norms, cJSON_GetObjectItem(summary, "errors")) {
        printf("  error     %-6s L1 %.5e  L2 %.5e  Linf %.5e\n", norms->string, number_in(norms, "l1"),
               number_in(norms, "l2"), number_in(norms, "linf"));
    }
    printf("  output    %s\n", rap_run_folder(run));
    if (!stepped)
        printf("To go further, resume with --set %s=...\n", finished ? "time.stop" : "time.max_steps");
    cJSON_Delete(summary);
}

/* Adds the command that goes on, quoted for a shell if it has to be. */
static void explain_resuming(const char *folder, rap_error *error) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./";
    const char *quote = folder[strspn(folder, plain)] ? "'" : "";
    error_write(error, "%s\nTo go on: rapidity resume %s%s", error->message, quote,
                *folder == '-' ? "./" : "");
    for (; *folder; folder++)
        error_write(error, *folder == '\'' ? "%s'\\%c'" : "%s%c", error->message, *folder);
    error_write(error, "%s%s", error->message, quote);
}

rap_status driver_execute(const Arguments *arguments, Meter *meter, rap_run *run, rap_error *error) {
    const rap_progress *progress = rap_solver_progress(rap_run_solver(run));
    const int64_t first_step = progress->step;
    if (speaks(arguments) && !arguments->quiet) {
        announce(arguments, run);
        *meter = meter_start(rap_run_solver(run));
    }
    const rap_status status = rap_run_execute(run, error);
    meter_clear(meter);
    if (speaks(arguments) && arguments->json && rap_run_summary(run))
        puts(rap_run_summary(run));
    else if (speaks(arguments) && status == RAP_OK && !arguments->quiet)
        print_result(run, progress->step > first_step);
    if (status == RAP_INTERRUPTED)
        explain_resuming(rap_run_folder(run), error);
    rap_run_destroy(run);
    return status;
}
