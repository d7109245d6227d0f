// Stands in for NVTX. The emulator counts the ranges, and how many are still open.
#ifndef RAPIDITY_EMULATOR_NVTX_H
#define RAPIDITY_EMULATOR_NVTX_H

int nvtxRangePushA(const char *name);
int nvtxRangePop();

#endif
