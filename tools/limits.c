/* Measures one core's limits, to hold the cpu back end against:
 *
 *     cc -O2 -march=native -ffp-contract=fast tools/limits.c -o build/limits && build/limits
 */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { LANES = 4, CHAINS = 12, ROUNDS = 20000000, VECTORS = 1 << 22, REPEATS = 9 };
typedef double vector __attribute__((vector_size(LANES * sizeof(double))));

static double seconds(void) {
    struct timespec now;
    (void)timespec_get(&now, TIME_UTC);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Independent chains hide the latency. */
static double multiply_adds_a_second(vector *values) {
    vector chain[CHAINS];
    for (int k = 0; k < CHAINS; k++)
        chain[k] = values[k];
    const double began = seconds();
    for (int round = 0; round < ROUNDS; round++)
#pragma GCC unroll 12
        for (int k = 0; k < CHAINS; k++)
            chain[k] = chain[k] * 0.999 + 0.5;
    for (int k = 0; k < CHAINS; k++)
        values[k] = chain[k];
    return (double)ROUNDS * CHAINS / (seconds() - began);
}

/* Two arrays are read and a third is written, which the cache reads first: four memory transfers. */
static double bytes_a_second(vector *values) {
    const double began = seconds();
    for (size_t n = 0; n < VECTORS; n++)
        values[n] = values[n + VECTORS] + values[n + 2 * (size_t)VECTORS];
    return 4.0 * sizeof(vector) * VECTORS / (seconds() - began);
}

int main(void) {
    const size_t count = 3 * (size_t)VECTORS;
    vector *values = aligned_alloc(64, count * sizeof(vector));
    if (!values)
        return 1;
    for (size_t n = 0; n < count; n++)
        values[n] = (vector){1, 2, 3, 4};
    double operations = 0, bytes = 0;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        operations += multiply_adds_a_second(values) / REPEATS;
        bytes += bytes_a_second(values) / REPEATS;
    }
    printf("%.2f billion FMAs on %d doubles a second; %.1f GB/s from memory\n", operations / 1e9, LANES,
           bytes / 1e9);
    const int wrong = values[0][0] != 2;
    free(values);
    return wrong;
}
