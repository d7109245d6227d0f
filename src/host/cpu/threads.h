/* The `cpu` back end's state, and how its threads share out the tiles. */
#ifndef RAPIDITY_CPU_THREADS_H
#define RAPIDITY_CPU_THREADS_H

#include "cpu/kernels.h"
#include "cpu/tiling.h"

typedef struct {
    Mesh mesh;
    const Kernels *kernels;
    TileList tiling;
    Quiet quiet, mixing;
    TileList awake, asleep; /* the parts of those tiles, in this stage */
    Patches patches;
    char *workspaces;
    size_t workspace_bytes;
    double last_speed[AXES]; /* of this block, in the stage before */
} Cpu;

#define run_tiles VARIANT(run_tiles)
#define run_everywhere VARIANT(run_everywhere)
#define cpu_sweep VARIANT(cpu_sweep)

/* Runs a kernel on these tiles, or on all, and joins the threads' reports into `report`. */
void run_tiles(Cpu *cpu, Kernel *kernel, const Job *job, const Tile *tiles, int64_t count,
               StepReport *report);
void run_everywhere(Cpu *cpu, Kernel *kernel, const Job *job, StepReport *report);

/* Takes these tiles through a stage, without the fallback. The halos travel while the inner tiles are swept.
 */
void cpu_sweep(Cpu *cpu, const Job *job, const TileList *tiling, StepReport *report);

#endif
