/* The values of flags. */
#include "cli/values.h"

#include "support/error.h"
#include "support/numbers.h"
#include "support/words.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

rap_status parse_number(const char *flag, const char *text, double *value, rap_error *error) {
    const char *rest = text;
    if (number_scan(&rest, value) && !*rest && isfinite(*value))
        return RAP_OK;
    return FAIL(error, RAP_BAD_INPUT, "%s takes a number, not '%s'", flag, text);
}

static bool scan_count(const char **text, int64_t least, int64_t most, int64_t *value) {
    double number = 0;
    if (!number_scan(text, &number) || number != floor(number) || number < (double)least ||
        number > fmin((double)most, 0x1p53))
        return false;
    *value = (int64_t)number;
    return true;
}

rap_status parse_count(const char *flag, const char *text, int64_t least, int64_t most, int64_t *value,
                       rap_error *error) {
    const char *rest = text;
    if (scan_count(&rest, least, most, value) && !*rest)
        return RAP_OK;
    if (most == INT64_MAX)
        return FAIL(error, RAP_BAD_INPUT, "%s takes a whole number from %" PRId64 " up, not '%s'", flag,
                    least, text);
    return FAIL(error, RAP_BAD_INPUT, "%s takes a whole number from %" PRId64 " to %" PRId64 ", not '%s'",
                flag, least, most, text);
}

rap_status parse_counts(const char *flag, const char *text, int64_t *values, int capacity, int *count,
                        rap_error *error) {
    const char *rest = text;
    for (*count = 0; *count < capacity && scan_count(&rest, 1, INT64_MAX, &values[*count]); rest++) {
        ++*count;
        if (!*rest)
            return RAP_OK;
        if (*rest != ',')
            break;
    }
    return FAIL(error, RAP_BAD_INPUT, "%s takes up to %d positive whole numbers, such as 20,40,80, not '%s'",
                flag, capacity, text);
}

/* "1d12h", "1h 30m", "2.5min", or bare seconds. Units go from large to small. NaN if it is none of them. */
static double seconds_in_units(const char *text) {
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"d", 86400}, {"h", 3600}, {"min", 60}, {"m", 60}, {"s", 1}};
    const size_t count = sizeof units / sizeof units[0];
    double total = 0, number = 0;
    for (size_t unit = 0; *text; unit++) {
        if (!number_scan(&text, &number) || number < 0)
            return NAN;
        if (!*text && unit == 0)
            return number;
        while (unit < count && strncasecmp(text, units[unit].name, strlen(units[unit].name)) != 0)
            unit++;
        if (unit == count)
            return NAN;
        text += strlen(units[unit].name);
        total += number * units[unit].seconds;
    }
    return total;
}

/* [D-]H:M:S, as batch systems write it. They disagree on what two fields mean, so that form is refused. */
static double seconds_on_clock(const char *text) {
    double days = 0, hours = 0, minutes = 0, seconds = 0;
    if (strchr(text, '-') && !(number_scan(&text, &days) && *text++ == '-'))
        return NAN;
    const bool formed = number_scan(&text, &hours) && *text++ == ':' && number_scan(&text, &minutes) &&
                        *text++ == ':' && number_scan(&text, &seconds) && !*text;
    if (!formed || fmin(fmin(days, hours), fmin(minutes, seconds)) < 0)
        return NAN;
    return ((24 * days + hours) * 60 + minutes) * 60 + seconds;
}

rap_status parse_duration(const char *flag, const char *text, double *seconds, rap_error *error) {
    *seconds = strchr(text, ':') ? seconds_on_clock(text) : seconds_in_units(text);
    if (*seconds > 0 && isfinite(*seconds))
        return RAP_OK;
    return FAIL(error, RAP_BAD_INPUT, "%s takes a positive time such as 90s, 1h30m or 1:30:00, not '%s'",
                flag, text);
}

rap_status parse_choice(const char *flag, const char *text, const char *const *choices, int *index,
                        rap_error *error) {
    Suggestion suggestion = suggestion_start(text);
    for (*index = 0; choices[*index]; ++*index) {
        if (words_equal(text, choices[*index]))
            return RAP_OK;
        suggestion_offer(&suggestion, choices[*index]);
    }
    return FAIL(error, RAP_BAD_INPUT, "%s cannot be '%s'; the choices are %s", flag, text, suggestion.all);
}
