/* The `cpu` back end's state. */
#ifndef RAPIDITY_CPU_CPU_H
#define RAPIDITY_CPU_CPU_H

#include "cpu/patches.h"
#include "cpu/tiling.h"

typedef struct {
    Lattice lattice;
    const Kernels *kernels;
    Tiling tiling;
    Patches patches;
    char *workspaces;
    double last_speed[2]; /* of this block, in the stage before */
} Cpu;

/* Takes every tile through a stage, without the fallback. */
void cpu_sweep(Cpu *cpu, const Job *job, StepReport *report);

#endif
