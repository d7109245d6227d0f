/* Small problems that reach every path of a back end, for `verify` and the tests. */
#ifndef RAPIDITY_CLI_SCENES_H
#define RAPIDITY_CLI_SCENES_H

#include <rapidity/problem.h>

typedef enum {
    FLOW_SMOOTH,  /* gentle periodic waves */
    FLOW_PATCHES, /* uniform patches of moderate states, with jumps between them */
    FLOW_NOISE,   /* every cell has its own moderate state */
    FLOW_VIOLENT, /* small patches over many decades, at Lorentz factors up to 100 */
    FLOW_BLAST,   /* a few hot cells in uniform moving gas */
    FLOW_TORN     /* lone dense cells in thin cold gas, so that the waves speed up within a step */
} Flow;

typedef struct {
    rap_settings settings;
    Flow flow;
    uint64_t seed;
} Scene;

/* On the unit interval (ny = 0) or an oblong, with outflow sides and default settings. */
Scene scene_make(Flow flow, int64_t nx, int64_t ny);
void scene_set_sides(Scene *scene, rap_boundary x_min, rap_boundary x_max, rap_boundary y_min,
                     rap_boundary y_max);

/* Valid as long as the scene is. A RAP_CUSTOM side mixes all three kinds of ghost cell. */
rap_problem scene_problem(Scene *scene);

#endif
