/* The warnings of a case. */
#include "case/loaded.h"

#include <stdarg.h>
#include <stdio.h>

void case_warn(rap_case *loaded, const char *format, ...) {
    if (loaded->warning_count == MAX_CASE_WARNINGS)
        return;
    va_list values;
    va_start(values, format);
    (void)vsnprintf(loaded->warnings[loaded->warning_count++], sizeof loaded->warnings[0], format, values);
    va_end(values);
}

const char *rap_case_warning(const rap_case *loaded, int index) {
    return index >= 0 && index < loaded->warning_count ? loaded->warnings[index] : NULL;
}
