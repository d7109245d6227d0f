/* Which settings can change in the middle of a run. */
#include "run/run.h"

#include "analysis/difference.h"
#include "run/forecast.h"
#include "settings/grid.h"
#include "support/error.h"
#include "support/numbers.h"
#include "support/words.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHANGEABLE "only time (but time.start), scheme, output, frames and gpu settings can"

/* Whether a key, or the key of an override, lies in the section. */
static bool in_section(const char *key, const char *section) {
    char word[16];
    key += strspn(key, " \t");
    (void)snprintf(word, sizeof word, "%.*s", (int)strcspn(key, ".= \t"), key);
    return words_equal(word, section);
}

static bool can_change(const char *key) {
    return in_section(key, "scheme") || in_section(key, "output") || in_section(key, "frames") ||
           in_section(key, "gpu") || (in_section(key, "time") && strcmp(key, "time.start") != 0);
}

/* Copies to `settings` what differs between `before` and `after`. */
static rap_status copy_changes(const rap_settings *before, const rap_settings *after, rap_settings *settings,
                               bool *changed, rap_error *error) {
    const rap_key *key = NULL;
    for (int n = 0; (key = rap_key_at(n)); n++) {
        rap_long_value old, new;
        TRY(rap_settings_get_long(before, key->name, &old, error));
        TRY(rap_settings_get_long(after, key->name, &new, error));
        if (strcmp(old.text, new.text) == 0)
            continue;
        if (!can_change(key->name))
            return FAIL(error, RAP_BAD_INPUT,
                        "%s cannot change on resuming (from %.64s to %.64s); " CHANGEABLE, key->name,
                        old.text, new.text);
        TRY(rap_settings_set(settings, key->name, new.text, error));
        *changed = true;
    }
    return RAP_OK;
}

static rap_status override_settings(rap_settings *settings, const char *const *overrides, int count,
                                    bool *changed, rap_error *error) {
    const rap_settings before = *settings;
    rap_settings after = before;
    for (int n = 0; n < count; n++) {
        char key[64];
        const size_t length = strcspn(overrides[n], "=");
        if (!overrides[n][length])
            return FAIL(error, RAP_BAD_INPUT, "'%s' is not KEY=VALUE", overrides[n]);
        (void)snprintf(key, sizeof key, "%.*s", (int)length, overrides[n]);
        TRY(rap_settings_set(&after, key, overrides[n] + length + 1, error));
    }
    return copy_changes(&before, &after, settings, changed, error);
}

/* What shapes the states but is no setting cannot be seen to change, so it may only be said again, as a job
 * script does. */
static rap_status check_states_stay(const rap_case_input *stored, const char *override, rap_error *error) {
    if (can_change(override) || in_section(override, "grid") || in_section(override, "gas"))
        return RAP_OK;
    for (int n = 0; n < stored->override_count; n++)
        if (strcmp(stored->overrides[n], override) == 0)
            return RAP_OK;
    return FAIL(error, RAP_BAD_INPUT, "%.*s cannot change on resuming; " CHANGEABLE,
                (int)strcspn(override, "="), override);
}

static rap_status load_with(const rap_case_input *stored, const char *const *overrides, int count,
                            rap_case **loaded, rap_error *error) {
    const char **all = calloc((size_t)stored->override_count + (size_t)count + 1, sizeof *all);
    if (!all)
        return FAIL(error, RAP_NO_MEMORY, "no memory for the overrides");
    rap_case_input input = *stored;
    input.overrides = all;
    for (int n = 0; n < stored->override_count; n++)
        all[n] = stored->overrides[n];
    for (int n = 0; n < count; n++)
        all[input.override_count++] = overrides[n];
    const rap_status status = rap_case_load(&input, loaded, error);
    free((void *)all);
    return status;
}

/* The case's settings, but the snapshot's for the keys that are overridden: the two differ where a default
 * has changed since the snapshot was written. */
static rap_settings settings_before(const rap_case *loaded, const rap_settings *stored,
                                    const char *const *overrides, int count) {
    rap_settings before = rap_case_problem(loaded)->settings;
    for (int n = 0; n < count; n++) {
        char key[64];
        rap_long_value value;
        (void)snprintf(key, sizeof key, "%.*s", (int)strcspn(overrides[n], "= \t"), overrides[n]);
        if (can_change(key) && rap_settings_get_long(stored, key, &value, NULL) == RAP_OK)
            (void)rap_settings_set(&before, key, value.text, NULL);
    }
    return before;
}

/* The case reads the overrides, so they take the same forms as in a new run. */
static rap_status override_case(rap_run *run, rap_settings *settings, const char *const *overrides, int count,
                                bool *changed, rap_error *error) {
    rap_case *after = NULL;
    TRY(load_with(&run->stored.input, overrides, count, &after, error));
    rap_status status = RAP_OK;
    for (int n = 0; n < count && status == RAP_OK; n++)
        status = check_states_stay(&run->stored.input, overrides[n], error);
    const rap_settings before = settings_before(run->loaded, settings, overrides, count);
    if (status == RAP_OK)
        status = copy_changes(&before, &rap_case_problem(after)->settings, settings, changed, error);
    for (int axis = 0; axis < AXES && status == RAP_OK; axis++)
        if (!mappings_agree(&rap_case_problem(run->loaded)->settings, &rap_case_problem(after)->settings,
                            axis))
            status = FAIL(error, RAP_BAD_INPUT, "grid.%c_spacing cannot change on resuming; " CHANGEABLE,
                          "xyz"[axis]);
    rap_case_destroy(*changed ? run->loaded : after);
    if (*changed)
        run->loaded = after;
    return status;
}

bool settings_need_callbacks(const rap_settings *settings) {
    return settings->sources.gravity || settings->sources.injection || grid_has_driven_side(settings);
}

static rap_status apply(rap_run *run, SnapshotHeader *header, const char *const *overrides, int count,
                        bool *changed, rap_error *error) {
    rap_settings *settings = &header->settings;
    if (header->has_case && (count > 0 || header->has_exact || settings_need_callbacks(settings)))
        TRY(rap_case_load(&run->stored.input, &run->loaded, error));
    else if (header->has_case) /* only for its parameters: the run can do without */
        (void)rap_case_load(&run->stored.input, &run->loaded, NULL);
    if (count == 0)
        return RAP_OK;
    TRY(header->has_case ? override_case(run, settings, overrides, count, changed, error)
                         : override_settings(settings, overrides, count, changed, error));
    if (settings->time.stop < header->progress.time)
        return FAIL(error, RAP_BAD_INPUT, "time.stop is %s, but the snapshot is already at t = %s",
                    number_text(settings->time.stop).text, number_text(header->progress.time).text);
    TRY(forecast_check_fields(settings, error));
    return rap_settings_check(settings, error);
}

rap_status run_override(rap_run *run, SnapshotHeader *header, const char *const *overrides, int count,
                        bool *changed, rap_error *error) {
    *changed = false;
    return rap_team_agree(run->options.solver.team, apply(run, header, overrides, count, changed, error),
                          error);
}
