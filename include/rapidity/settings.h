/* Everything about a problem that is a number or a choice. Members are named like the case file's keys. */
#ifndef RAPIDITY_SETTINGS_H
#define RAPIDITY_SETTINGS_H

#include <rapidity/status.h>

#include <stdbool.h>
#include <stdint.h>

typedef enum { RAP_CARTESIAN, RAP_CYLINDRICAL, RAP_SPHERICAL } rap_geometry;
typedef enum { RAP_X_MIN, RAP_X_MAX, RAP_Y_MIN, RAP_Y_MAX, RAP_Z_MIN, RAP_Z_MAX } rap_side;
typedef enum {
    RAP_OUTFLOW,
    RAP_PERIODIC,
    RAP_REFLECT,
    RAP_FIXED,  /* ghost cells keep the initial state at their centres */
    RAP_CUSTOM, /* the problem's `side` callback decides, ghost cell by ghost cell */
    RAP_DRIVEN  /* its `driven_side` callback does, as a function of time */
} rap_boundary;
typedef enum { RAP_UNIFORM, RAP_LOG, RAP_MAPPED } rap_spacing;
typedef enum { RAP_STEP_CFL, RAP_STEP_CONVERGENCE } rap_step_rule;
typedef enum { RAP_CHAR, RAP_COMP, RAP_H1, RAP_H2, RAP_H3, RAP_SHARP } rap_scheme;
typedef enum { RAP_RELATIVE, RAP_ABSOLUTE } rap_indicator;
typedef enum { RAP_GLOBAL, RAP_LOCAL } rap_splitting;
typedef enum { RAP_DOUBLE, RAP_SINGLE } rap_precision;
typedef enum { RAP_COMPACT, RAP_BRANCH, RAP_FUSED, RAP_FASTEST /* "auto" */ } rap_strategy;

/* What a frame can hold. `frames.fields` has the bit 1 << field for each one that is chosen. */
typedef enum {
    RAP_FRAME_RHO,
    RAP_FRAME_VX,
    RAP_FRAME_VY,
    RAP_FRAME_P,
    RAP_FRAME_TRACER,
    RAP_FRAME_LORENTZ,
    RAP_FRAME_UX,
    RAP_FRAME_UY,
    RAP_FRAME_TEMPERATURE, /* p / rho */
    RAP_FRAME_SPEED,
    RAP_FRAME_VZ,
    RAP_FRAME_UZ,
    RAP_FRAME_ENTHALPY,  /* h */
    RAP_FRAME_BERNOULLI, /* h W */
    RAP_FRAME_D,
    RAP_FRAME_E
} rap_frame_field;

/* The axis across which the frames of a 3D run are cut. */
typedef enum { RAP_NO_SLICE, RAP_SLICE_X, RAP_SLICE_Y, RAP_SLICE_Z } rap_slice;

enum { RAP_MOST_TIMES = 500 };

/* For `time.cfl`, `scheme.threshold` and `gpu.device`: let the library choose. */
#define RAP_AUTOMATIC (-1)

/* Start from rap_settings_default(): later releases add members. */
typedef struct {
    struct {
        rap_geometry geometry;
        double x[2], y[2];
        int64_t nx, ny; /* ny = 0 in 1D */
        rap_spacing x_spacing, y_spacing;
        /* For RAP_MAPPED, with n cells: a smooth rising function from [0, 1] onto [0, 1], at the 2 n + 1
         * points k / (2 n), which are the cells' edges and centres. A solver keeps its own copy. */
        const double *x_mapping, *y_mapping;
        /* The third axis, of a Cartesian grid. */
        double z[2];
        int64_t nz; /* 0 in 1D and 2D */
        rap_spacing z_spacing;
        const double *z_mapping;
    } grid;
    struct {
        char eos[32]; /* "ideal", "taub-mathews", "ryu" */
        double gamma;
    } gas;
    rap_boundary boundary[6]; /* by rap_side */
    struct {
        double start, stop, cfl;
        rap_step_rule step;
        int64_t max_steps; /* 0: no limit */
    } time;
    struct {
        rap_scheme name;
        rap_indicator indicator;
        double threshold;
        rap_splitting splitting;
        bool fallback;
        bool safeguards; /* false gives the published fluxes */
        rap_precision precision;
    } scheme;
    struct {
        rap_strategy strategy;
        int device;
        bool graphs;
    } gpu;
    struct {
        double every; /* 0: only the first and the last state */
        bool snapshots;
        struct {
            int count;
            double at[RAP_MOST_TIMES]; /* in any order */
        } times;                       /* of further snapshots */
        int64_t keep;                  /* how many of the newest snapshots stay; 0: all */
    } output;
    bool tracer; /* whether states carry a passive tracer */
    struct {
        double every;    /* 0: no frames */
        unsigned fields; /* 0, "auto": the primitive variables */
        int64_t stride;  /* a frame holds one cell in this many along each axis; 0 means 1 */
        rap_slice slice;
        double slice_at; /* a slice holds the layer of cells at this position, or the nearest */
    } frames;
    bool vz; /* whether states have a third velocity, as they always do in 3D; only on Cartesian grids */
    struct {
        bool gravity, injection, strength;
    } sources; /* which of those callbacks the problem has */
} rap_settings;

/* The defaults. `grid.nx` and `time.stop` have none and must be set. */
RAP_API rap_settings rap_settings_default(void);

/* Checks every setting and how they fit together; the message names the key. */
RAP_API rap_status rap_settings_check(const rap_settings *settings, rap_error *error);

/* A copy in which an automatic `time.cfl`, `scheme.threshold` and `frames.fields` have their values, and `vz`
 * is set in 3D. */
RAP_API rap_settings rap_settings_resolve(const rap_settings *settings);

/* Settings by key, such as "grid.nx", "boundary.x_min" or "tracer". Keys and choices match in any letter
 * case. */
typedef enum {
    RAP_KEY_NUMBER, /* "0.4" */
    RAP_KEY_COUNT,  /* "400" */
    RAP_KEY_RANGE,  /* "{0, 1}" */
    RAP_KEY_CHOICE, /* "h2" */
    RAP_KEY_FLAG,   /* "true" or "false" */
    RAP_KEY_TIMES,  /* "{0.1, 0.25, 1}" */
    RAP_KEY_FIELDS  /* "{rho, lorentz}" */
} rap_key_type;

typedef struct {
    const char *name;
    rap_key_type type;
    bool automatic; /* it also takes "auto", for RAP_AUTOMATIC */
    bool derived;   /* a case file does not name it: it follows from the states */
} rap_key;

/* The keys, counted from 0 in the order of rap_settings; NULL past the last. */
RAP_API const rap_key *rap_key_at(int index);
/* The words that a choice or a flag takes, counted from 0; NULL past the last. */
RAP_API const char *rap_key_choice(const rap_key *key, int index);

typedef struct {
    char text[64];
} rap_value;

/* One setting as text, the same in any locale. What `get` writes, `set` reads back to the same bits. `set`
 * checks the value's form; rap_settings_check checks its size. */
RAP_API rap_status rap_settings_get(const rap_settings *settings, const char *key, rap_value *value,
                                    rap_error *error);
RAP_API rap_status rap_settings_set(rap_settings *settings, const char *key, const char *text,
                                    rap_error *error);

/* A list of times may not fit in a rap_value, and rap_settings_get then fails. Any setting fits in this. */
typedef struct {
    char text[32 * RAP_MOST_TIMES];
} rap_long_value;

RAP_API rap_status rap_settings_get_long(const rap_settings *settings, const char *key, rap_long_value *value,
                                         rap_error *error);

#endif
