/* What the library asks of the operating system. */
#ifndef RAPIDITY_SUPPORT_MACHINE_H
#define RAPIDITY_SUPPORT_MACHINE_H

#include <stddef.h>

/* Seconds on a clock that never steps back. */
double machine_seconds(void);

/* The bytes of memory that this process may use: the least of the machine's, its cgroup's and its rlimit. */
double machine_memory(void);

/* The size of a core's second-level cache, or 0 if it is not known. */
long machine_cache_bytes(void);

/* Memory aligned to a cache line, and backed by huge pages where it is large. Not cleared; free() it. */
void *machine_allocate(size_t bytes);

#endif
