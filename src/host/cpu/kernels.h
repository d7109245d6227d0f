/* The loops of the `cpu` back end. The files in simd/ are compiled once for each instruction set. */
#ifndef RAPIDITY_CPU_KERNELS_H
#define RAPIDITY_CPU_KERNELS_H

#include "cpu/mixing.h"
#include "cpu/patches.h"

/* What all tiles of one pass over the grid share. */
typedef struct {
    const Mesh *mesh;
    const Pass *pass;
    const Patches *patches;
    const Quiet *quiet, *mixing;
    scalar speed_floor[AXES]; /* cells that are slower than this need not be measured */
    int redo;    /* the number of a pass of the fallback, from 1: honour the shares, and count no faces and
                    reduce nothing */
    bool masked; /* troubled faces stay in place */
    const uint8_t *forced; /* for timing: flags that take the place of the verdicts of h2's indicator */
    uint8_t *faces;        /* for `flag` */
} Job;

/* `workspace` and `report` are the calling thread's own; counts are added to, and maxima raised. */
typedef void Kernel(const Job *job, Tile tile, void *workspace, StepReport *report);

typedef enum { NEEDS_NOTHING, NEEDS_AVX2, NEEDS_AVX512 } Instructions;

typedef struct {
    const char *name;
    Instructions needs;
    int lanes;
    size_t (*workspace_bytes)(const Plan *plan);
    Kernel *sweep;  /* a whole stage; a bad cell raises its share, or becomes the report's failed cell */
    Kernel *reduce; /* the speeds of `next`, and in the last stage its totals */
    Kernel *flag;   /* the troubled faces of `now` */
    Kernel *tracer_cells; /* the tracer of `next`, from what the sweep has kept */
} Kernels;

#define kernels_portable VARIANT(kernels_portable)
#define kernels_avx2 VARIANT(kernels_avx2)
#define kernels_avx512 VARIANT(kernels_avx512)
#define kernels_choose VARIANT(kernels_choose)

extern const Kernels kernels_portable, kernels_avx2, kernels_avx512;

/* The set of that name, or with NULL the best that this processor runs. */
rap_status kernels_choose(const char *name, const Kernels **kernels, rap_error *error);

#endif
