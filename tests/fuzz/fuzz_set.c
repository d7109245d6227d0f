/* Any lines as --set arguments to a valid case. */
#include "exercise.h"

static const char tube[] =
    "local rho, word, flag = param('rho', 1), param('word', 'h2'), param('flag', true)\n"
    "return { grid = { nx = 8 }, time = { stop = 1 }, boundary = param('any'),\n"
    "  scheme = { name = word, fallback = flag },\n"
    "  initial = { left = { rho = rho, p = 2 }, right = { rho = 1, p = 1 } } }";

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    enum { MAX_LINES = 8 };
    char *text = strndup(size ? (const char *)data : "", size), *rest = text;
    const char *lines[MAX_LINES];
    int count = 0;
    while (rest && count < MAX_LINES)
        lines[count++] = strsep(&rest, "\n");
    exercise_case((rap_case_input){
        .text = tube, .length = sizeof tube - 1, .overrides = lines, .override_count = count});
    free(text);
    return 0;
}
