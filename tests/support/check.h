/* cmocka, and the assertions that all suites share. Every comparison fails on NaN. */
#ifndef RAPIDITY_TESTS_CHECK_H
#define RAPIDITY_TESTS_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <rapidity/status.h>

/* |actual - expected| <= tolerance */
#define assert_near(actual, expected, tolerance)                                                             \
    check_near((actual), (expected), (tolerance), 0, #actual, __FILE__, __LINE__)
/* |actual - expected| <= share * |expected| */
#define assert_close(actual, expected, share)                                                                \
    check_near((actual), (expected), 0, (share), #actual, __FILE__, __LINE__)
/* Prints the error's message if the call fails. */
#define assert_ok(call, error) check_status((call), RAP_OK, (error), "", __FILE__, __LINE__)
/* The call gives this status, with a message that contains `words`. */
#define assert_refused(call, status, error, words)                                                           \
    check_status((call), (status), (error), (words), __FILE__, __LINE__)

void check_near(double actual, double expected, double tolerance, double share, const char *what,
                const char *file, int line);
void check_status(rap_status actual, rap_status expected, const rap_error *error, const char *words,
                  const char *file, int line);

#endif
