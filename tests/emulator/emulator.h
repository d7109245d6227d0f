/* Runs CUDA code on the host, for one host thread: how tests steer it, and what it counts.
 *
 * Work waits in its stream until the host waits for it, so a missing wait shows. A warp runs as far as it can
 * before the next one starts, so a missing barrier shows. A fault that a GPU would let pass ends the process,
 * with a line on standard error that starts with "emulator:". */
#ifndef RAPIDITY_EMULATOR_EMULATOR_H
#define RAPIDITY_EMULATOR_EMULATOR_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Each member can also be set in the environment, as in RAPIDITY_EMULATOR="seed=7,devices=0". */
typedef struct {
    int64_t seed;                               /* not 0: blocks, warps and lanes run in shuffled order */
    int64_t driver;                             /* the driver's CUDA version, as in 12040; 0: no driver */
    int64_t devices;                            /* how many there are */
    int64_t no_code;                            /* not 0: the program holds no code for the device */
    int64_t major, multiprocessors, fp64_ratio; /* of each device; the program is built for 8.0 */
    int64_t memory;                             /* bytes on the device */
    int64_t fail_call; /* counts down with each call of the runtime; the call that reaches 0 fails */
    int64_t
        last_blocks; /* not 0: for huge grids, only so many blocks of a launch run, and nothing is poisoned */
} EmulatorSettings;

typedef struct {
    int64_t launches, graph_launches, waits;
    int64_t bytes_to_device, bytes_to_host;
    int64_t device_bytes; /* allocated now */
    int64_t objects;      /* allocations, streams, events and graphs that exist now */
    int64_t ranges, open_ranges;
    int64_t starts, loads; /* calls that ask for the driver, and for a kernel's code */
    int64_t launch_device; /* on which the last kernel was launched */
} EmulatorCounts;

EmulatorSettings *emulator_settings(void);
EmulatorSettings emulator_defaults(void);
EmulatorCounts *emulator_counts(void);

/* Makes up the time between two events from the number of kernels that ran between them. With NULL, as at the
 * start, every time is NaN. */
void emulator_set_stopwatch(float (*milliseconds)(int64_t kernels));

/* Copies at once to or from device memory, past all streams, as a network card would. */
void emulator_copy(void *to, const void *from, size_t bytes);

#ifdef __cplusplus
}
#endif

#endif
