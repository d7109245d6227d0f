/* How every call of the library reports failure. The library never prints and never exits. */
#ifndef RAPIDITY_STATUS_H
#define RAPIDITY_STATUS_H

#ifdef __cplusplus
#define RAP_API extern "C" __attribute__((visibility("default")))
#else
#define RAP_API __attribute__((visibility("default")))
#endif

typedef enum {
    RAP_OK = 0,
    RAP_BAD_INPUT,    /* a setting, case, state or file is wrong; nothing was changed */
    RAP_STEP_FAILED,  /* a step cannot be taken; the solver still holds the last good state */
    RAP_NO_MEMORY,    /* the problem does not fit on the host or on the device */
    RAP_IO_ERROR,     /* a file could not be read or written */
    RAP_NO_DEVICE,    /* the GPU that was asked for cannot be used */
    RAP_DEVICE_ERROR, /* a CUDA call failed */
    RAP_INTERRUPTED   /* a run stopped early and can be resumed */
} rap_status;

/* Filled in by a call that does not return RAP_OK. Every `rap_error *` argument may be NULL. */
typedef struct {
    char message[1024];
} rap_error;

/* The library's version, as "MAJOR.MINOR.PATCH". */
RAP_API const char *rap_version(void);

#endif
