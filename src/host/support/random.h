/* Seeded random numbers that are the same on every machine. */
#ifndef RAPIDITY_SUPPORT_RANDOM_H
#define RAPIDITY_SUPPORT_RANDOM_H

#include <math.h>
#include <stdint.h>

typedef struct {
    uint64_t state;
} Random;

/* Uniform in [low, high): the top 53 bits of Knuth's 64-bit linear congruential generator, stirred once. */
static inline double random_between(Random *random, double low, double high) {
    random->state = random->state * 6364136223846793005U + 1442695040888963407U;
    const uint64_t stirred = (random->state ^ (random->state >> 29)) * 6364136223846793005U;
    return low + (high - low) * (double)(stirred >> 11) * 0x1p-53;
}

/* Uniform in the logarithm. */
static inline double random_decades(Random *random, double low, double high) {
    return exp(random_between(random, log(low), log(high)));
}

#endif
