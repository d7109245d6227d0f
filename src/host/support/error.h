/* Failing with a message, and passing a failure on. */
#ifndef RAPIDITY_SUPPORT_ERROR_H
#define RAPIDITY_SUPPORT_ERROR_H

#include <rapidity/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Writes the message, if there is somewhere to write it. An argument may be the old `error->message`. */
void error_write(rap_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

#ifdef __cplusplus
}
#endif

/* `return FAIL(error, status, format, ...)`. A macro, so that static analysis sees the status. */
#define FAIL(error, status, ...) (error_write((error), __VA_ARGS__), (rap_status)(status))

/* Returns from the calling function unless `call` gives RAP_OK. */
#define TRY(call)                                                                                            \
    do {                                                                                                     \
        const rap_status tried_ = (call);                                                                    \
        if (tried_ != RAP_OK)                                                                                \
            return tried_;                                                                                   \
    } while (0)

#endif
