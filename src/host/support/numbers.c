/* Numbers to and from text, in any locale. */
#include "support/numbers.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

locale_t locale_enter(void) {
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : (locale_t)0;
}

void locale_leave(locale_t previous) {
    if (previous)
        freelocale(uselocale(previous));
}

NumberText number_text(double value) {
    NumberText number = {{0}};
    const locale_t previous = locale_enter();
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        (void)snprintf(number.text, sizeof number.text, "%.*g", digits, value);
        if (strtod(number.text, NULL) == value)
            break;
    }
    locale_leave(previous);
    return number;
}

bool number_scan(const char **text, double *value) {
    char *end = NULL;
    const locale_t previous = locale_enter();
    *value = strtod(*text, &end);
    locale_leave(previous);
    if (end == *text)
        return false;
    *text = end + strspn(end, " \t");
    return true;
}
