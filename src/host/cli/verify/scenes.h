/* Small problems that reach every path of a back end, for `verify` and the tests. */
#ifndef RAPIDITY_CLI_VERIFY_SCENES_H
#define RAPIDITY_CLI_VERIFY_SCENES_H

#include <rapidity/problem.h>

typedef enum {
    FLOW_SMOOTH,        /* gentle periodic waves */
    FLOW_PATCHES,       /* uniform patches of moderate states, with jumps between them */
    FLOW_NOISE,         /* every cell has its own moderate state */
    FLOW_VIOLENT,       /* small patches over many decades, at Lorentz factors up to 100 */
    FLOW_BLAST,         /* a few hot cells in uniform moving gas */
    FLOW_TORN,          /* lone dense cells in thin cold gas, so that the waves speed up within a step */
    FLOW_BEAM,          /* dense gas at rest, into which ghost cells send light beams */
    FLOW_BLAST_AT_REST, /* in cold gas */
    FLOW_COLD,          /* smooth, and so cold that the truncation error takes its heat */
    FLOW_RECEDING,      /* cold gas that leaves x = 0 empty */
    FLOW_FLOOD /* like the noise, but what enters is far denser; driven sides open after a few steps */
} Flow;

enum { MOST_MAPPED_CELLS = 301 };

typedef struct {
    rap_settings settings;
    Flow flow;
    uint64_t seed;
    bool spotted; /* the tracer is uniform but for a few spots, whatever the flow */
    double mappings[3][2 * MOST_MAPPED_CELLS + 1]; /* scene_problem fills them, for RAP_MAPPED */
} Scene;

/* On the unit interval (ny = 0) or an oblong, with outflow sides and default settings. */
Scene scene_make(Flow flow, int64_t nx, int64_t ny);
/* Likewise in 3D, with sides of one kind. */
Scene scene_make_3d(Flow flow, int64_t nx, int64_t ny, int64_t nz, rap_boundary kind);
/* Gives each axis of a 3D scene one of the spacings, by the digits of `choice` in base 3. */
void scene_stretch(Scene *scene, int choice);
/* Gravity, a steady injection, or both with a strength that comes and goes, as `choice` counts up. */
void scene_set_sources(Scene *scene, int choice);
void scene_set_sides(Scene *scene, rap_boundary x_min, rap_boundary x_max, rap_boundary y_min,
                     rap_boundary y_max);

/* The ways to lay out a grid, beyond the uniform Cartesian one. */
enum { SCENE_GRIDS = 12 };

/* Gives the scene one of them, with reflecting axes and poles, and `kind` on the other sides. */
void scene_set_grid(Scene *scene, int grid, rap_boundary kind);

/* Gas that leaves the origin, or the axis, so empty that it is refilled within SCENE_EMPTYING_STEPS, or twice
 * as many in 2D. */
Scene scene_emptying(rap_geometry geometry, int64_t ny);
enum { SCENE_EMPTYING_STEPS = 200 };

/* Valid as long as the scene is. A RAP_CUSTOM side mixes all three kinds of ghost cell. On a RAP_DRIVEN
 * one, the states swell and fade, and most ghost cells change their kind every few steps. */
rap_problem scene_problem(Scene *scene);

#endif
