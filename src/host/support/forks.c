/* Ends OpenMP's idle threads before a fork. */
#include "support/forks.h"

#include <omp.h>
#include <pthread.h>

/* In a child, libgomp would wait for ever for the forking thread's pool, which only the parent has. After a
 * pause, each process starts a pool when it next needs one. libomp looks after itself, and takes no harm. */
static void end_threads(void) {
    (void)omp_pause_resource_all(omp_pause_soft);
}

static void watch_forks(void) {
    (void)pthread_atfork(end_threads, NULL, NULL);
}

void forks_allow(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)pthread_once(&once, watch_forks);
}
