/* The NVIDIA GPUs of this machine. */
#ifndef RAPIDITY_DEVICES_H
#define RAPIDITY_DEVICES_H

#include <rapidity/status.h>

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    char name[256];
    int major, minor; /* compute capability */
    int multiprocessors;
    int64_t total_bytes, free_bytes;
    bool usable;
    char problem[512]; /* why it is not usable */
} rap_device;

/* RAP_NO_DEVICE, with the cause, where there is no GPU, no fit driver, or no CUDA in this build. */
RAP_API rap_status rap_device_count(int *count, rap_error *error);
RAP_API rap_status rap_device_describe(int index, rap_device *device, rap_error *error);

#endif
