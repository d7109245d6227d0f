/* Loads a case: bytes -> clean text -> Lua -> tree -> overrides -> problem. */
#include "case/fingerprint.h"
#include "case/lint.h"
#include "case/loaded.h"
#include "case/names.h"
#include "case/tokens.h"
#include "case/tree.h"
#include "support/encoding.h"
#include "support/error.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_OVERRIDES = 4096 };

static rap_status take_text(rap_case *loaded, const char *bytes, size_t length, rap_error *error) {
    if (length <= MAX_CASE_BYTES) {
        TRY(encoding_decode(bytes, length, &loaded->text, error));
        tokens_make_plain(loaded->text);
        /* The clean text must load again from a snapshot, and it can be the longer one. */
        length = strlen(loaded->text);
    }
    if (length > MAX_CASE_BYTES)
        return FAIL(error, RAP_BAD_INPUT,
                    "too large: the limit for a case is %d MiB; initial.file takes bulk data",
                    MAX_CASE_BYTES / MEBIBYTE);
    loaded->source.text = loaded->text;
    loaded->source.length = length;
    return RAP_OK;
}

static rap_status take_file(rap_case *loaded, rap_error *error) {
    FILE *file = fopen(loaded->path, "rbe");
    if (!file)
        return FAIL(error, RAP_BAD_INPUT, "cannot open the case: %s", strerror(errno));
    char *bytes = malloc(MAX_CASE_BYTES + 1);
    const size_t length = bytes ? fread(bytes, 1, MAX_CASE_BYTES + 1, file) : 0;
    rap_status status = RAP_OK;
    if (!bytes)
        status = FAIL(error, RAP_NO_MEMORY, "no memory to read the case");
    else if (ferror(file))
        status = FAIL(error, RAP_BAD_INPUT, "cannot read the case: %s", strerror(errno));
    else
        status = take_text(loaded, bytes, length, error);
    free(bytes);
    (void)fclose(file);
    return status;
}

static char *stem_of(const char *path) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path, *dot = strrchr(name, '.');
    /* ".." must not come of "...lua": the name becomes a folder. */
    const bool has_stem = dot && dot > name + strspn(name, ".");
    return strndup(name, has_stem ? (size_t)(dot - name) : strlen(name));
}

static rap_status copy_input(rap_case *loaded, const rap_case_input *input, rap_error *error) {
    if (input->override_count < 0 || input->override_count > MAX_OVERRIDES)
        return FAIL(error, RAP_BAD_INPUT, "a case takes at most %d overrides", MAX_OVERRIDES);
    const size_t count = (size_t)input->override_count;
    loaded->path = strdup(input->path ? input->path : "case");
    loaded->name = loaded->path ? stem_of(loaded->path) : NULL;
    loaded->override_texts = calloc(count + 1, sizeof *loaded->override_texts);
    loaded->overrides = calloc(count + 1, sizeof *loaded->overrides);
    bool copied = loaded->name && loaded->override_texts && loaded->overrides;
    loaded->source = (rap_case_input){.path = loaded->path,
                                      .overrides = (const char *const *)loaded->override_texts,
                                      .override_count = copied ? input->override_count : 0,
                                      .resuming = input->resuming};
    for (size_t n = 0; n < count && copied; n++) {
        loaded->override_texts[n] = strdup(input->overrides[n]);
        copied = loaded->override_texts[n];
    }
    return copied ? RAP_OK : FAIL(error, RAP_NO_MEMORY, "no memory to load a case");
}

static rap_status run_case(lua_State *lua, void *context, rap_error *error) {
    rap_case *loaded = context;
    names_install(lua);
    overrides_install_param(lua, loaded);
    units_install(lua, loaded);
    sandbox_compile(lua, loaded->text, true);
    lua_call(lua, 0, 1);
    TRY(tree_make(lua, error));
    TRY(overrides_apply(lua, loaded, error));
    return reader_read(lua, loaded, error);
}

static rap_status read_case(rap_case *loaded, const rap_case_input *input, size_t most_bytes,
                            rap_error *error) {
    TRY(input->text ? take_text(loaded, input->text, input->length, error) : take_file(loaded, error));
    TRY(lint_text(loaded->text, error));
    TRY(overrides_split(loaded, error));
    TRY(sandbox_open(&loaded->sandbox, most_bytes, error));
    TRY(sandbox_run(&loaded->sandbox, run_case, loaded, error));
    return loaded->file_path ? from_file_open(loaded, error) : RAP_OK;
}

/* Loads the case again for one thread. The copies share the memory that the original leaves. */
static void *open_copy(void *context, int threads) {
    const rap_case *original = context;
    const size_t share = (original->sandbox.most_bytes - original->sandbox.bytes) / (size_t)threads;
    rap_case *copy = calloc(1, sizeof *copy);
    rap_error ignored = {{0}};
    if (!copy || share <= original->sandbox.bytes / 4 ||
        copy_input(copy, &original->source, &ignored) != RAP_OK ||
        read_case(copy, &original->source, share, &ignored) != RAP_OK ||
        !fingerprint_take(&copy->sandbox, copy->initial.function, &copy->fingerprint)) {
        rap_case_destroy(copy);
        return NULL;
    }
    copy->problem.settings.tracer = original->problem.settings.tracer;
    copy->problem.settings.vz = original->problem.settings.vz;
    copy->next_look = 1;
    return copy;
}

static bool close_copy(void *copy) {
    const bool sound = callbacks_keep_no_state(copy);
    rap_case_destroy(copy);
    return sound;
}

/* A file is read by one thread. The order of `next` differs from one Lua state to another. */
static void allow_threads(rap_case *loaded) {
    rap_problem *problem = &loaded->problem;
    if (!loaded->from_file && !loaded->initial.function)
        problem->concurrent.initial = problem->initial;
    else if (!loaded->from_file && !callbacks_case_names(loaded, "next"))
        problem->concurrent = (rap_concurrency){problem->initial, open_copy, close_copy};
}

static rap_status load_problem(rap_case *loaded, const rap_case_input *input, rap_error *error) {
    TRY(copy_input(loaded, input, error));
    const rap_status status = read_case(loaded, input, 0, error);
    if (status != RAP_OK) {
        case_locate(loaded, error);
        return status;
    }
    TRY(callbacks_connect(loaded, error));
    allow_threads(loaded);
    return riemann_case_connect(loaded, error);
}

rap_status rap_case_load(const rap_case_input *input, rap_case **loaded, rap_error *error) {
    *loaded = NULL;
    if (!input->path && !input->text)
        return FAIL(error, RAP_BAD_INPUT, "a case needs a path or a text");
    rap_case *made = calloc(1, sizeof *made);
    if (!made)
        return FAIL(error, RAP_NO_MEMORY, "no memory to load a case");
    rap_error cause = {{0}};
    const rap_status status = load_problem(made, input, &cause);
    if (status != RAP_OK) {
        rap_case_destroy(made);
        return FAIL(error, status, "%s", cause.message);
    }
    *loaded = made;
    return RAP_OK;
}

void rap_case_destroy(rap_case *loaded) {
    if (!loaded)
        return;
    rap_riemann_destroy(loaded->riemann);
    initial_file_close(loaded->file);
    sandbox_close(&loaded->sandbox);
    for (int n = 0; n < loaded->source.override_count; n++) {
        free(loaded->override_texts[n]);
        free(loaded->overrides[n].key);
    }
    free(loaded->override_texts);
    free(loaded->overrides);
    param_list_free(&loaded->params);
    free(loaded->text);
    free(loaded->name);
    free(loaded->path);
    free(loaded->file_path);
    for (int axis = 0; axis < AXES; axis++)
        free(loaded->mappings[axis].values);
    free(loaded);
}

const rap_problem *rap_case_problem(const rap_case *loaded) {
    return &loaded->problem;
}

const rap_case_input *rap_case_source(const rap_case *loaded) {
    return &loaded->source;
}

const char *rap_case_name(const rap_case *loaded) {
    return loaded->name;
}

const rap_parameter *rap_case_parameter(const rap_case *loaded, int index) {
    return index >= 0 && index < loaded->params.count ? &loaded->params.items[index] : NULL;
}

const char *rap_case_initial_file(const rap_case *loaded) {
    return loaded->file_path;
}
