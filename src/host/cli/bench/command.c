/* `rapidity bench`: its arguments, the hardware's description, and the report's file. */
#include "cli/bench/bench.h"

#include "support/machine.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { REPEATS, STEPS, CELLS, OUT };

static const char *const NAMES[] = {"schemes", "threshold", "divergence", "scaling", NULL};
static rap_status (*const BENCHMARKS[])(Bench *, rap_error *) = {bench_schemes, bench_threshold,
                                                                 bench_divergence, bench_scaling};

static void add_processor(cJSON *hardware) {
    FILE *file = fopen("/proc/cpuinfo", "re");
    char line[256];
    const char *name = NULL;
    while (file && !name && fgets(line, sizeof line, file))
        if (strncmp(line, "model name", strlen("model name")) == 0 && strstr(line, ": ")) {
            line[strcspn(line, "\n")] = '\0';
            name = strstr(line, ": ") + 2;
        }
    json_string(hardware, "processor", name);
    if (file)
        (void)fclose(file);
}

static rap_status resting(void *context, rap_point at, rap_state *state, rap_error *error) {
    (void)context, (void)at, (void)error;
    *state = (rap_state){.rho = 1, .p = 1};
    return RAP_OK;
}

/* Settles `auto` once, on a small problem, so that all rows are of one back end. */
static rap_status choose_backend(Bench *bench, rap_error *error) {
    rap_problem problem = {.settings = rap_settings_default(), .initial = resting};
    problem.settings.grid.nx = problem.settings.grid.ny = 512;
    problem.settings.time.stop = 1;
    rap_solver *solver = NULL;
    TRY(rap_solver_create(&problem, &bench->options, &solver, error));
    const rap_info *info = rap_solver_info(solver);
    announce_backend(bench->arguments, info);
    if (bench->options.backend == RAP_BACKEND_AUTO)
        bench->options.backend = strcmp(info->backend, "cuda") == 0 ? RAP_BACKEND_CUDA : RAP_BACKEND_CPU;
    bench->timed = !is_emulated(info);
    cJSON *hardware = json_object(bench->report, "hardware");
    add_processor(hardware);
    json_integer(hardware, "cores", sysconf(_SC_NPROCESSORS_ONLN));
    json_number(hardware, "memory_bytes", machine_memory());
    json_string(hardware, "backend", info->backend);
    json_string(hardware, "device", info->device);
    json_integer(hardware, "threads", info->threads);
    json_string(bench->report, "timing", bench->timed ? "timed" : "none: the device is emulated");
    if (!bench->timed && !bench->arguments->json)
        puts("The device is emulated, so no times are given; all else is counted.");
    rap_solver_destroy(solver);
    return RAP_OK;
}

static rap_status read_flags(Bench *bench, rap_error *error) {
    const char *const *own = bench->arguments->own;
    int64_t repeats = 0;
    TRY(parse_count("--repeats", own[REPEATS] ? own[REPEATS] : "3", 1, MOST_REPEATS, &repeats, error));
    bench->repeats = (int)repeats;
    if (own[STEPS])
        TRY(parse_count("--steps", own[STEPS], 1, INT64_MAX, &bench->steps, error));
    if (own[CELLS])
        TRY(parse_counts("--cells", own[CELLS], bench->cells, MOST_VALUES, &bench->cell_count, error));
    return RAP_OK;
}

typedef struct {
    char path[4096];
    FILE *stream;
    bool made; /* it did not exist before */
} ReportFile;

/* Whether writing to the path would lose anything but an earlier report. */
static bool holds_other_data(const char *path) {
    struct stat about;
    if (stat(path, &about) != 0 || !S_ISREG(about.st_mode) || about.st_size == 0)
        return false;
    char start[32] = "";
    FILE *file = fopen(path, "re");
    const size_t length = file ? fread(start, 1, sizeof start - 1, file) : 0;
    if (file)
        (void)fclose(file);
    return length == 0 || start[0] != '{' || !strstr(start, "\"bench\"");
}

/* Before the benchmark, so that an unwritable path costs no results. An earlier report is kept until the new
 * one is ready, and without --out for good. */
static rap_status open_report(const Bench *bench, const char *name, ReportFile *file, rap_error *error) {
    const char *given = bench->arguments->own[OUT];
    if (given && strlen(given) >= sizeof file->path)
        return FAIL(error, RAP_BAD_INPUT, "the path of --out is too long");
    if (given && holds_other_data(given))
        return FAIL(error, RAP_BAD_INPUT, "%s exists and is not a benchmark's report; choose another --out",
                    given);
    if (!given)
        (void)mkdir("out", 0777);
    for (int number = 1; !file->stream; number++) {
        if (given)
            (void)snprintf(file->path, sizeof file->path, "%s", given);
        else
            (void)snprintf(file->path, sizeof file->path, "out/bench-%s-%d.json", name, number);
        file->stream = fopen(file->path, "wxe");
        file->made = file->stream != NULL;
        if (!file->stream && errno == EEXIST && given)
            file->stream = fopen(file->path, "ae");
        if (!file->stream && (errno != EEXIST || given))
            return FAIL(error, RAP_IO_ERROR, "cannot write %s: %s", file->path, strerror(errno));
    }
    return RAP_OK;
}

static rap_status write_report(Bench *bench, const ReportFile *file, rap_error *error) {
    char *text = json_finish(bench->report);
    bench->report = NULL;
    if (!text)
        return FAIL(error, RAP_NO_MEMORY, "no memory for the report");
    if (bench->arguments->json)
        puts(text);
    const bool emptied = ftruncate(fileno(file->stream), 0) == 0 || errno == EINVAL;
    const bool written = emptied && fprintf(file->stream, "%s\n", text) > 0 && fflush(file->stream) == 0;
    free(text);
    if (!written)
        return FAIL(error, RAP_IO_ERROR, "cannot write %s: %s", file->path, strerror(errno));
    if (!bench->arguments->quiet)
        fprintf(stderr, "wrote %s\n", file->path);
    return RAP_OK;
}

static rap_status perform(Bench *bench, int which, const ReportFile *file, rap_error *error) {
    json_string(bench->report, "bench", NAMES[which]);
    json_string(bench->report, "version", rap_version());
    json_integer(bench->report, "repeats", bench->repeats);
    cJSON *overrides = cJSON_AddArrayToObject(bench->report, "overrides");
    for (int n = 0; n < bench->arguments->override_count; n++)
        json_string(overrides, NULL, bench->arguments->overrides[n]);
    TRY(choose_backend(bench, error));
    TRY(BENCHMARKS[which](bench, error));
    return write_report(bench, file, error);
}

static rap_status run_bench(const Arguments *arguments, rap_error *error) {
    int which = 0;
    TRY(parse_choice("the benchmark", arguments->operands[0], NAMES, &which, error));
    Bench bench = {
        .arguments = arguments, .only_case = arguments->operands[1], .options = arguments->options};
    TRY(read_flags(&bench, error));
    if (bench.cell_count && BENCHMARKS[which] != bench_scaling && BENCHMARKS[which] != bench_divergence)
        return FAIL(error, RAP_BAD_INPUT, "bench %s takes no --cells; use --set grid.nx=N", NAMES[which]);
    ReportFile file = {.stream = NULL};
    TRY(open_report(&bench, NAMES[which], &file, error));
    bench.report = cJSON_CreateObject();
    const rap_status status = perform(&bench, which, &file, error);
    cJSON_Delete(bench.report);
    (void)fclose(file.stream);
    if (status != RAP_OK && file.made)
        (void)unlink(file.path);
    return status;
}

const Command bench_command = {
    .name = "bench",
    .operands = "schemes|threshold|divergence|scaling [CASE]",
    .summary = "Time the schemes, the threshold, warp divergence, or grid size and threads",
    .details = "  schemes     the cost of h1, h2 and h3 against char, beside the published figures\n"
               "  threshold   troubled share, time and error for thresholds from 1 to 100\n"
               "  divergence  the strategies for troubled faces, on cases and on made-up flags\n"
               "  scaling     speed and memory against grid size and threads\n\n"
               "Times are medians; the spread is their range over the median. Without CASE, schemes takes\n"
               "the paper's twelve cases at full size, which is an hour on one core.",
    .least_operands = 1,
    .most_operands = 2,
    .shared_flags = FLAGS_SOLVER | FLAG_JSON | FLAG_QUIET,
    .own_flags = {[REPEATS] = {"--repeats", "N", "how often each is timed (default: 3)"},
                  [STEPS] = {"--steps", "N", "steps a timing (default: to the case's end; scaling: 5)"},
                  [CELLS] = {"--cells", "N,N,...",
                             "scaling: the values of grid.nx; divergence: the made-up grid's side"},
                  [OUT] = {"--out", "FILE", "the JSON report (default: out/bench-NAME-1.json, -2, ...)"}},
    .run = run_bench,
};
