/* Times a stage with compacted and with masked vectors. */
#ifndef RAPIDITY_CPU_TIMING_H
#define RAPIDITY_CPU_TIMING_H

#include "backend/backend.h"

#define cpu_time_vectors VARIANT(cpu_time_vectors)

void cpu_time_vectors(void *self, const StepRequest *request, const uint8_t *faces, int repeats,
                      rap_vector_times *times);

#endif
