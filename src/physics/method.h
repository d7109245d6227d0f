/* The numbers and choices that the physics needs: those of a run, and those of one Runge-Kutta stage. Plain
 * data, which can be passed to a kernel. A back end may copy one and set a choice to a constant, to have the
 * inlined physics specialised. */
#ifndef RAPIDITY_PHYSICS_METHOD_H
#define RAPIDITY_PHYSICS_METHOD_H

#include "physics/axes.h"
#include "physics/eos.h"

enum { SCHEME_CHAR, SCHEME_COMP, SCHEME_H1, SCHEME_H2, SCHEME_H3, SCHEME_SHARP };

/* `sharp` is h2 but for the flux of troubled faces: it has the same indicator and smooth flux. */
INLINE int scheme_where_smooth(int scheme) {
    return scheme == SCHEME_SHARP ? (int)SCHEME_H2 : scheme;
}

enum { STAGES = 3 };
enum { GHOSTS = 3 }; /* layers of ghost cells: half a stencil */

/* The rows of an axis's table. Entry i belongs to cell i of the rank's block, or to its low face. Lengths are
 * in units of the axis's mean spacing. geometry.h has the formulas. */
enum {
    METRIC_AREA,       /* of the face */
    METRIC_CORRECTION, /* of the face: (A1 - A0) / (12 area), or 0 where it has no area */
    METRIC_PER_GAP,    /* of the face: 1 over the mean width of its two cells */
    METRIC_VOLUME,
    METRIC_PER_VOLUME,
    METRIC_PER_WIDTH,
    METRIC_PER_RADIUS, /* along x: what turns an angle into a length, which is `length` / r on an r-theta grid
                          and else 1 */
    METRIC_ROWS
};

/* Of a grid that is not uniform and Cartesian. */
typedef struct {
    const void *table[AXES]; /* of scalars */
    int64_t stride[AXES];    /* from a row to the next */
} Metric;

/* Planes of scalars for a box of the block's cells, whose rows lie between margins of zeros that are as wide
 * as any vector. Rates are for a time of the method's `length`. */
typedef struct {
    Index first, end;
    int64_t pitch, size; /* of a row, and of a plane */
    void *values;
} SourceTable;

enum { SOURCE_MARGIN = 16 };
/* Gravity's table covers the block. It holds what the last stage has added to E, and g for each momentum. */
enum { GRAVITY_WORK, GRAVITY_PULL };
/* That of the injection holds X, and q U_s for each component. */
enum { INJECTION_TRACER, INJECTION_RATE };

typedef struct {
    Gas gas;
    int dimensions, momenta, scheme;
    bool relative, local, fallback, safeguards, tracer;
    bool single; /* the precision */
    bool driven; /* whether a boundary, or the injection, depends on time */
    bool gravitates, injects;
    bool uniform; /* Cartesian with equal cells: there is no `metric` */
    bool spherical;
    bool curved[AXES];         /* whether the area changes along an axis, as along both of an r-theta grid */
    double spacing[AXES], cfl; /* the mean spacing */
    Constant level[AXES];      /* 18 r K (spacing / L)^2: the indicator's threshold over lambda^2 */
    Constant smooth_bound[AXES]; /* see shortcuts.h */
    double length;               /* the unit of the rates and radii of curved grids: a power of two */
    double unit;                 /* of the stored densities: a power of two, and 1 in double precision */
    double volume;               /* the unit of cell_volume, times that */
    double least_width[AXES];    /* of the whole grid's cells, as a length */
    double area_rate[AXES];      /* the largest mean face area over volume of those cells */
    Constant drain_rate[AXES];   /* see cell_drain */
    Constant epsilon;            /* see stencil_floor */
    Constant vacuum;             /* see cell_refill */
    int64_t equator_rows[2]; /* from and up to, in the block; none unless an r-theta grid holds the origin */
    Metric metric;
    SourceTable gravity, injection;
} Method;

/* For the back ends, so that a variant holds no code that it cannot need: curved grids have two momenta. */
INLINE bool axis_is_curved(const Method *method, int axis) {
    return MOMENTA == 2 && method->curved[axis];
}

INLINE bool has_axis(const Method *method, int axis) {
    return axis == 0 || (axis < MOMENTA && axis < method->dimensions);
}

enum { SAMPLES_A_STEP = 3 }; /* a step no longer than the samples' interval touches two intervals */

/* What is the same in all stages of a step. */
typedef struct {
    double elapsed, dt;     /* from time.start to the step's start, and on to its end */
    double tracer_range[2]; /* the least and largest tracer that there has been, boundaries included */
    /* Of boundaries that depend on time: how far apart their samples lie, and the fastest waves in those that
     * the step reads. */
    double sample_interval, driven_speed[AXES];
    double strength[SAMPLES_A_STEP]; /* of the injection, in those samples */
} Step;

typedef struct {
    Step step;
    int index;
    scalar weight;      /* of the forward-Euler state against the step's start; 1 in the first stage */
    scalar speed[AXES]; /* the fastest wave of the stage's input, over all ranks and prescribed ghost cells */
    scalar mu[AXES];    /* dt / (2 spacing) */
    scalar dt;          /* in units of the method's `length` */
    scalar tracer_range[2];
    scalar injected; /* dt times the strength of the injection */
} Stage;

/* The mean spacing, as the length that goes with METRIC_PER_RADIUS. */
INLINE double spacing_length(const Method *method, int axis) {
    return axis == 1 && method->curved[1] ? method->spacing[1] * method->length : method->spacing[axis];
}

INLINE double step_speed(const Step *step, const double speed[AXES], int axis) {
    return step->driven_speed[axis] > speed[axis] ? step->driven_speed[axis] : speed[axis];
}

/* From time.start to the time of a stage's input. */
INLINE double stage_elapsed(const Step *step, int index) {
    return step->elapsed + (index == 2 ? 0.5 : index) * step->dt;
}

INLINE int64_t first_sample(const Step *step) {
    return (int64_t)(step->elapsed / step->sample_interval);
}

/* Of the injection at that time: between the two samples around it. */
INLINE double stage_strength(const Method *method, const Step *step, int index) {
    if (!method->injects || !method->driven)
        return 1;
    const double place = stage_elapsed(step, index) / step->sample_interval - (double)first_sample(step),
                 *f = step->strength;
    return place < 1 ? fma(place, f[1] - f[0], f[0]) : fma(fmin(place - 1, 1.0), f[2] - f[1], f[1]);
}

/* Stage 0, 1 or 2 of the third-order SSP Runge-Kutta method. */
INLINE Stage stage_make(const Method *method, const Step *step, int index, const double speed[AXES]) {
    const double later = index == 1 ? 0.25 : 2.0 / 3;
    Stage stage = {*step,
                   index,
                   SCALAR(index == 0 ? 1 : later),
                   {0},
                   {0},
                   SCALAR(step->dt / method->length),
                   {SCALAR(step->tracer_range[0]), SCALAR(step->tracer_range[1])},
                   SCALAR(stage_strength(method, step, index) * step->dt / method->length)};
    UNROLLED for (int axis = 0; axis < MOMENTA; axis++) {
        stage.speed[axis] = SCALAR(step_speed(step, speed, axis));
        stage.mu[axis] = SCALAR(0.5 * step->dt / spacing_length(method, axis));
    }
    return stage;
}

/* The local splitting needs the fastest waves only for the next step's size. */
INLINE bool stage_needs_speeds(const Method *method, const Stage *stage) {
    return !method->local || stage->index == STAGES - 1;
}

/* What the three stages' changes come to over a step. */
INLINE double step_sum(double first, double second, double third) {
    return ((first + second) + 4 * third) / 6;
}

#endif
