#include "support/check.h"

#include <math.h>
#include <string.h>

void check_near(double actual, double expected, double tolerance, double share, const char *what,
                const char *file, int line) {
    const double allowed = tolerance + share * fabs(expected);
    if (fabs(actual - expected) <= allowed)
        return;
    print_error("%s is %.17g, not %.17g within %.3g\n", what, actual, expected, allowed);
    _fail(file, line);
}

void check_status(rap_status actual, rap_status expected, const rap_error *error, const char *words,
                  const char *file, int line) {
    const char *message = actual == RAP_OK ? "" : error->message;
    if (actual == expected && strstr(message, words))
        return;
    print_error("status %d with \"%s\", not status %d with \"%s\"\n", actual, message, expected, words);
    _fail(file, line);
}
