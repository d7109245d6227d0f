/* Figures for people to read. */
#include "cli/cli.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static Phrase phrase(const char *format, ...) __attribute__((format(printf, 1, 2)));

static Phrase phrase(const char *format, ...) {
    Phrase result;
    va_list values;
    va_start(values, format);
    (void)vsnprintf(result.text, sizeof result.text, format, values);
    va_end(values);
    return result;
}

Phrase phrase_seconds(double seconds) {
    const double whole = round(seconds), minutes = round(seconds / 60);
    if (whole < 60)
        return phrase("%.*f s", seconds < 1 ? 3 : 1, seconds);
    if (whole < 3600)
        return phrase("%.0f min %02.0f s", floor(whole / 60), fmod(whole, 60));
    return phrase("%.0f h %02.0f min", floor(minutes / 60), fmod(minutes, 60));
}

Phrase phrase_bytes(double bytes) {
    static const char *const units[] = {"bytes", "kB", "MB", "GB", "TB", "PB"};
    size_t unit = 0;
    for (; bytes >= 999.5 && unit + 1 < sizeof units / sizeof units[0]; unit++)
        bytes /= 1000;
    return phrase("%.3g %s", bytes, units[unit]);
}

Phrase phrase_grid(const rap_settings *settings) {
    if (settings->grid.nz)
        return phrase("%" PRId64 " x %" PRId64 " x %" PRId64, settings->grid.nx, settings->grid.ny,
                      settings->grid.nz);
    if (settings->grid.ny)
        return phrase("%" PRId64 " x %" PRId64, settings->grid.nx, settings->grid.ny);
    return phrase("%" PRId64, settings->grid.nx);
}

bool is_emulated(const rap_info *info) {
    return info->device && strcmp(info->device, "emulated") == 0;
}

Phrase phrase_backend(const rap_info *info) {
    Phrase threads = {""}, ranks = {""};
    if (strcmp(info->backend, "cpu") == 0 && info->threads > 0)
        threads = phrase(", %d thread%s", info->threads, info->threads == 1 ? "" : "s");
    if (info->ranks > 1)
        ranks = phrase(" on each of %d ranks", info->ranks);
    if (!info->device || !*info->device)
        return phrase("%s%s", info->backend, ranks.text);
    return phrase("%s (%s%s)%s", info->backend, info->device, threads.text, ranks.text);
}

bool speaks(const Arguments *arguments) {
    return rap_team_rank(arguments->options.team) == 0;
}

void announce_backend(const Arguments *arguments, const rap_info *info) {
    const bool explained = info->reason && *info->reason;
    if (speaks(arguments) && !arguments->quiet)
        fprintf(stderr, "back end %s%s%s\n", phrase_backend(info).text, explained ? ": " : "",
                explained ? info->reason : "");
}

rap_status print_json(cJSON *object, rap_error *error) {
    char *text = json_finish(object);
    if (!text)
        return FAIL(error, RAP_NO_MEMORY, "no memory for the JSON text");
    puts(text);
    free(text);
    return RAP_OK;
}

Phrase phrase_first_cell(const rap_difference *difference) {
    if (difference->dimensions == 3)
        return phrase("(%" PRId64 ", %" PRId64 ", %" PRId64 ")", difference->i, difference->j, difference->k);
    return phrase("(%" PRId64 ", %" PRId64 ")", difference->i, difference->j);
}

Phrase phrase_difference(const rap_difference *difference) {
    return phrase("%s at cell %s: %.17g against %.17g", rap_field_name(difference->field),
                  phrase_first_cell(difference).text, difference->values[0], difference->values[1]);
}
