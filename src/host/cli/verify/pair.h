/* A back end and the reference on one problem, stepped together and compared bit for bit. */
#ifndef RAPIDITY_CLI_VERIFY_PAIR_H
#define RAPIDITY_CLI_VERIFY_PAIR_H

#include "cli/cli.h"

typedef struct {
    rap_solver *tested, *reference;
    uint8_t *faces;    /* of both */
    const char *field; /* the first field, total or counter that differs; NULL while none does */
    int64_t i, j, k;   /* its first cell; i is negative if it has no cells */
    Phrase detail;
} Pair;

/* Destroy the pair whatever this returns. */
rap_status pair_create(const rap_problem *problem, const rap_options *options, Pair *pair, rap_error *error);
void pair_destroy(Pair *pair);

/* These return RAP_OK also when they find a difference. The first compares fields, totals and counters. */
rap_status pair_compare(Pair *pair, rap_error *error);
rap_status pair_step(Pair *pair, rap_error *error);
/* As many steps as the tested back end takes at once, up to `most`, and then one comparison. */
rap_status pair_steps(Pair *pair, int most, rap_error *error);
/* The steps' own flags are covered by their count and their effect; these are the ones that snapshots show.
 */
rap_status pair_compare_faces(Pair *pair, rap_error *error);

/* Adds "identical" and, unless they are, "difference". */
void pair_describe(const Pair *pair, cJSON *report);

#endif
