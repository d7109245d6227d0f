/* The files that come with the program: under ../share once it is installed, under share in a build tree. */
#include "backend/layout.h"
#include "cli/cli.h"
#include "settings/grid.h"
#include "support/words.h"
#include "team/alike.h"

#include <dirent.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char EXTENSION[] = ".lua";

char *shipped_path(const char *name) {
    static const char *const places[] = {"share", "../share"};
    char *program = realpath("/proc/self/exe", NULL), *found = NULL;
    if (!program)
        return NULL;
    const int folder_length = (int)(strrchr(program, '/') - program);
    for (size_t n = 0; !found && n < sizeof places / sizeof places[0]; n++) {
        char *path = NULL;
        if (asprintf(&path, "%.*s/%s/rapidity/%s", folder_length, program, places[n], name) < 0)
            break;
        found = realpath(path, NULL);
        free(path);
    }
    free(program);
    return found;
}

/* The length of a name without its ".lua". */
static size_t stem_length(const char *name) {
    const char *dot = strrchr(name, '.');
    return dot && strcmp(dot, EXTENSION) == 0 ? (size_t)(dot - name) : strlen(name);
}

static int is_case(const struct dirent *entry) {
    return entry->d_name[0] != '.' && stem_length(entry->d_name) < strlen(entry->d_name);
}

char **shipped_cases(void) {
    char *folder = shipped_path("cases");
    struct dirent **entries = NULL;
    const int found = folder ? scandir(folder, &entries, is_case, alphasort) : 0,
              count = found > 0 ? found : 0;
    char **names = calloc((size_t)count + 1, sizeof *names);
    for (int n = 0, kept = 0; n < count; n++) {
        if (names && (names[kept] = strndup(entries[n]->d_name, stem_length(entries[n]->d_name))))
            kept++;
        free(entries[n]);
    }
    free((void *)entries);
    free(folder);
    return names;
}

void shipped_free(char **names) {
    for (char **name = names; name && *name; name++)
        free(*name);
    free((void *)names);
}

char *shipped_case_path(const char *name) {
    char relative[320];
    (void)snprintf(relative, sizeof relative, "cases/%.*s%s", (int)stem_length(name), name, EXTENSION);
    return strchr(name, '/') ? NULL : shipped_path(relative);
}

static rap_status refuse_name(const char *name, rap_error *error) {
    Suggestion suggestion = suggestion_start(name);
    char **names = shipped_cases();
    for (char **shipped = names; shipped && *shipped; shipped++)
        suggestion_offer(&suggestion, *shipped);
    shipped_free(names);
    return FAIL(error, RAP_BAD_INPUT, "there is no case file or shipped case '%s'; %s", name,
                suggestion.best[0] ? suggestion_text(&suggestion, "")
                                   : "'rapidity cases' lists the shipped ones");
}

/* A file of that name comes first, then NAME.lua here, then a shipped case. A folder does not hide a case: it
 * may well be that case's output. `*path` is NULL where it is `name` itself. */
static rap_status find_case(const char *name, char **path, rap_error *error) {
    struct stat about;
    const bool exists = stat(name, &about) == 0;
    *path = NULL;
    if (exists && !S_ISDIR(about.st_mode))
        return RAP_OK;
    if (asprintf(path, "%s%s", name, EXTENSION) >= 0) {
        if (access(*path, F_OK) == 0)
            return RAP_OK;
        free(*path);
    }
    *path = shipped_case_path(name);
    return *path || exists || strchr(name, '/') ? RAP_OK : refuse_name(name, error);
}

static rap_status load_here(const char *name, const Arguments *arguments, const char *const *extra,
                            int extra_count, rap_case **loaded, rap_error *error) {
    char *path = NULL;
    TRY(find_case(name, &path, error));
    const int count = arguments->override_count + extra_count;
    const char **overrides = calloc((size_t)count + 1, sizeof *overrides);
    for (int n = 0; overrides && n < count; n++)
        overrides[n] =
            n < arguments->override_count ? arguments->overrides[n] : extra[n - arguments->override_count];
    const rap_case_input input = {
        .path = path ? path : name, .overrides = overrides, .override_count = count};
    const rap_status status =
        overrides ? rap_case_load(&input, loaded, error) : FAIL(error, RAP_NO_MEMORY, "no memory for a case");
    free((void *)overrides);
    free(path);
    return status;
}

rap_status load_case(const char *name, const Arguments *arguments, const char *const *extra, int extra_count,
                     rap_case **loaded, rap_error *error) {
    const rap_status here = load_here(name, arguments, extra, extra_count, loaded, error);
    rap_status status = rap_team_agree(arguments->options.team, here, error);
    if (status == RAP_OK)
        status = alike_texts(arguments->options.team, &rap_case_source(*loaded)->text, 1, "cases", error);
    if (here == RAP_OK && status != RAP_OK)
        rap_case_destroy(*loaded);
    if (status != RAP_OK)
        *loaded = NULL;
    return status;
}

rap_status load_resized_case(const char *name, const Arguments *arguments, const rap_settings *base,
                             int64_t cells, rap_case **loaded, rap_error *error) {
    char texts[AXES][48];
    (void)snprintf(texts[0], sizeof texts[0], "grid.nx=%" PRId64, cells);
    for (int axis = 1; axis < AXES; axis++) {
        const GridAxis along = grid_axis(base, axis);
        (void)snprintf(texts[axis], sizeof texts[axis], "grid.n%c=%.17g", along.name,
                       fmax(1, round((double)cells * (double)along.cells / (double)base->grid.nx)));
    }
    const char *const sizes[] = {texts[0], texts[1], texts[2]};
    return load_case(name, arguments, sizes, grid_dimensions(base), loaded, error);
}
