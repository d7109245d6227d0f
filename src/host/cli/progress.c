/* The progress bar. */
#include "cli/progress.h"

#include "cli/cli.h"
#include "support/machine.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static const double BAR_SECONDS = 0.1, FIRST_LINE_SECONDS = 5, LONGEST_LINE_SECONDS = 300;
enum { LONGEST_BAR = 30, SHORTEST_BAR = 5 };

Meter meter_start(const rap_solver *solver) {
    const char *kind = getenv("TERM");
    const bool terminal = isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0);
    const double now = machine_seconds();
    return (Meter){solver, terminal,
                   false,  *rap_solver_progress(solver),
                   now,    now + (terminal ? 0 : FIRST_LINE_SECONDS)};
}

/* The share of the way from `from` to the end, which is time.stop or time.max_steps. */
static double share_done(const Meter *meter, double from_time, int64_t from_step) {
    const rap_settings *settings = rap_solver_settings(meter->solver);
    const rap_progress *now = rap_solver_progress(meter->solver);
    const double by_time = (now->time - from_time) / (settings->time.stop - from_time);
    if (settings->time.max_steps <= from_step)
        return by_time;
    return fmax(by_time, (double)(now->step - from_step) / (double)(settings->time.max_steps - from_step));
}

static void draw_bar(double share, const char *figures) {
    struct winsize window = {0};
    const int columns = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col ? window.ws_col : 80;
    const int room = columns - 4 - (int)strlen(figures), width = room < LONGEST_BAR ? room : LONGEST_BAR;
    char bar[LONGEST_BAR + 1] = "";
    for (int n = 0; n < width; n++)
        bar[n] = n < share * width - 0.5 ? '#' : '-';
    if (width >= SHORTEST_BAR)
        fprintf(stderr, "\r[%s] %s\033[K", bar, figures);
    else
        fprintf(stderr, "\r%.*s\033[K", columns - 1, figures);
}

void meter_update(Meter *meter) {
    const double now = meter->solver ? machine_seconds() : 0;
    if (!meter->solver || now < meter->due)
        return;
    const rap_progress *progress = rap_solver_progress(meter->solver);
    const rap_info *info = rap_solver_info(meter->solver);
    const double elapsed = now - meter->began;
    const double share = share_done(meter, rap_solver_settings(meter->solver)->time.start, 0);
    const double left = elapsed * (1 / share_done(meter, meter->first.time, meter->first.step) - 1);
    const double speed = (double)info->cells * (double)(progress->step - meter->first.step) / elapsed;
    char figures[512];
    (void)snprintf(figures, sizeof figures,
                   "%3.0f%%  t = %-8.4g step %" PRId64 "  %.3g million zone cycles/s%s  %s left",
                   floor(100 * share), progress->time, progress->step, speed / 1e6,
                   is_emulated(info) ? " (emulated)" : "", phrase_seconds(left).text);
    if (meter->terminal)
        draw_bar(share, figures);
    else
        fprintf(stderr, "%s\n", figures);
    meter->drawn = meter->terminal;
    /* A log's lines thin out as the run goes on. */
    meter->due = now + (meter->terminal ? BAR_SECONDS
                                        : fmin(fmax(FIRST_LINE_SECONDS, elapsed / 10), LONGEST_LINE_SECONDS));
}

void meter_clear(Meter *meter) {
    if (meter->drawn)
        fputs("\r\033[K", stderr);
    meter->drawn = false;
}
