/* The machine's clock and memory. */
#include "support/machine.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

double machine_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The number in a cgroup's limit file; infinite for "max" or no such file. */
static double limit_in(const char *root, const char *group, const char *name) {
    char text[4200];
    (void)snprintf(text, sizeof text, "%s%s/%s", root, group, name);
    FILE *file = fopen(text, "r");
    if (!file)
        return INFINITY;
    const unsigned long long limit = fgets(text, sizeof text, file) ? strtoull(text, NULL, 10) : 0;
    (void)fclose(file);
    return limit > 0 ? (double)limit : INFINITY;
}

/* A batch system sets its limit on the job's group, some levels above the process's own. */
static double limit_above(const char *root, char *group, const char *name) {
    double limit = limit_in(root, group, name);
    for (char *slash = strrchr(group, '/'); slash; slash = strrchr(group, '/')) {
        *slash = '\0';
        limit = fmin(limit, limit_in(root, group, name));
    }
    return limit;
}

static double cgroup_limit(void) {
    FILE *file = fopen("/proc/self/cgroup", "r");
    if (!file)
        return INFINITY;
    double limit = INFINITY;
    char line[4096];
    while (fgets(line, sizeof line, file)) {
        line[strcspn(line, "\n")] = '\0';
        char *version_1 = strstr(line, ":memory:");
        if (version_1)
            limit = fmin(limit, limit_above("/sys/fs/cgroup/memory", version_1 + strlen(":memory:"),
                                            "memory.limit_in_bytes"));
        else if (strncmp(line, "0::", 3) == 0)
            limit = fmin(limit, limit_above("/sys/fs/cgroup", line + 3, "memory.max"));
    }
    (void)fclose(file);
    return limit;
}

double machine_memory(void) {
    double bytes = fmin((double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE), cgroup_limit());
    struct rlimit address_space;
    if (getrlimit(RLIMIT_AS, &address_space) == 0 && address_space.rlim_cur != RLIM_INFINITY)
        bytes = fmin(bytes, (double)address_space.rlim_cur);
    return bytes;
}

long machine_cache_bytes(void) {
#ifdef _SC_LEVEL2_CACHE_SIZE
    const long bytes = sysconf(_SC_LEVEL2_CACHE_SIZE);
    return bytes > 0 ? bytes : 0;
#else
    return 0;
#endif
}

void *machine_allocate(size_t bytes) {
    const size_t huge_page = (size_t)2 << 20;
    void *memory = NULL;
    if (bytes >= huge_page / 4 && bytes < huge_page)
        bytes = huge_page;
    if (posix_memalign(&memory, bytes >= huge_page ? huge_page : 64, bytes) != 0)
        return NULL;
    if (bytes >= huge_page)
        (void)madvise(memory, bytes, MADV_HUGEPAGE); /* only a hint */
    return memory;
}
