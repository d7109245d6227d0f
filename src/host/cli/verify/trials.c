/* The list of trials that validates a back end. */
#include "cli/verify/trials.h"

#include "device/tiles.h"
#include "settings/keys.h"

#include <stddef.h>

static void choose(Trial *trial, const char *key, int index) {
    (void)rap_settings_set(&trial->scene.settings, key, rap_key_choice(key_find(key), index), NULL);
}

static int choices(const char *key) {
    int count = 0;
    while (rap_key_choice(key_find(key), count))
        count++;
    return count;
}

/* No size is a multiple of a vector, a warp or a tile. */
static Trial trial_make(const char *group, Flow flow, bool planar, Expectation expectation) {
    return (Trial){group, planar ? scene_make(flow, 37, 29) : scene_make(flow, 301, 0), expectation, 2, false,
                   false};
}

static Trial scheme_trial(int n) {
    const int scheme = n / 2;
    const bool hybrid = scheme != RAP_CHAR && scheme != RAP_COMP;
    Trial trial = trial_make("schemes", FLOW_PATCHES, n % 2, hybrid ? EXPECT_BOTH_FLUXES : EXPECT_NOTHING);
    choose(&trial, "scheme.name", scheme);
    choose(&trial, "scheme.splitting", (scheme + n) % choices("scheme.splitting"));
    choose(&trial, "scheme.indicator", (n + 1) % choices("scheme.indicator"));
    scene_set_sides(&trial.scene, RAP_REFLECT, RAP_OUTFLOW, RAP_FIXED, RAP_CUSTOM);
    trial.tries_kernels = true;
    return trial;
}

static Trial gas_trial(int n) {
    const int geometries = choices("grid.geometry");
    Trial trial = trial_make("gases and geometries", FLOW_PATCHES, n % 2, EXPECT_NOTHING);
    choose(&trial, "grid.geometry", n / 2 % geometries);
    choose(&trial, "gas.eos", n / 2 / geometries);
    choose(&trial, "scheme.name", n % choices("scheme.name"));
    trial.scene.settings.tracer = true;
    const bool pole = trial.scene.settings.grid.geometry == RAP_SPHERICAL;
    scene_set_sides(&trial.scene, RAP_REFLECT, RAP_OUTFLOW, pole ? RAP_REFLECT : RAP_CUSTOM, RAP_OUTFLOW);
    return trial;
}

static Trial boundary_trial(int n) {
    const rap_boundary kind = (rap_boundary)(n / 2);
    Trial trial = trial_make("boundaries", FLOW_VIOLENT, n % 2, EXPECT_FALLBACK);
    trial.scene.settings.tracer = n % 3 == 0;
    scene_set_sides(&trial.scene, kind, kind, kind, kind);
    return trial;
}

static Trial grid_trial(int n) {
    const bool planar = n < SCENE_GRIDS;
    Trial trial = trial_make("curved and stretched", FLOW_VIOLENT, planar, EXPECT_FALLBACK);
    scene_set_grid(&trial.scene, planar ? n : 1 + 3 * (n - SCENE_GRIDS), n % 2 ? RAP_CUSTOM : RAP_DRIVEN);
    trial.scene.settings.tracer = n % 3 != 0;
    trial.scene.settings.scheme.name = n / 2 % 2 ? RAP_SHARP : RAP_H2;
    return trial;
}

static Trial inlet_trial(int n) {
    const rap_boundary kind = n / 2 ? RAP_DRIVEN : RAP_FIXED;
    Trial trial = trial_make("inlets and engines", FLOW_BEAM, n % 2, EXPECT_INFLOW);
    scene_set_sides(&trial.scene, kind, kind, kind, kind);
    trial.scene.settings.tracer = true;
    trial.steps = kind == RAP_DRIVEN ? 8 : 2;
    return trial;
}

static Trial vacuum_trial(int n) {
    (void)n;
    return (Trial){"vacuum", scene_emptying(RAP_CYLINDRICAL, 0), EXPECT_VACUUM, SCENE_EMPTYING_STEPS, false,
                   false};
}

static Trial rescue_trial(const char *group, Flow flow, Expectation expectation, int scheme) {
    Trial trial = {group, scene_make(flow, 19, 27), expectation, 2, false, false};
    choose(&trial, "scheme.name", scheme);
    choose(&trial, "scheme.splitting", scheme % choices("scheme.splitting"));
    trial.scene.settings.time.cfl = 0.5;
    return trial;
}

static Trial fallback_trial(int n) {
    return rescue_trial("fallback", FLOW_VIOLENT, EXPECT_FALLBACK, n);
}

static Trial retry_trial(int n) {
    return rescue_trial("retry", FLOW_TORN, EXPECT_RETRY, n);
}

/* Cold faces, and cells that owe heat; without the safeguards, the graded fallback in several tiles. */
static Trial cold_trial(int n) {
    Trial trial = {
        "cold flow", scene_make(FLOW_COLD, 35, 11), n < 2 ? EXPECT_DEBT : EXPECT_FALLBACK, 2, false, false};
    trial.scene.settings.scheme.safeguards = n < 2;
    trial.scene.settings.scheme.name = n % 2 ? RAP_SHARP : RAP_H2;
    const rap_boundary kind = n % 2 ? RAP_REFLECT : RAP_PERIODIC;
    scene_set_sides(&trial.scene, kind, kind, kind, kind);
    return trial;
}

/* A GPU then sizes the steps, retries them and reads an engine's samples by itself, but leaves a step that
 * floods the grid to the host. */
static Trial batch_trial(int n) {
    const Flow flows[] = {FLOW_TORN, FLOW_BEAM, FLOW_FLOOD};
    Trial trial = {
        "many steps at once", scene_make(flows[n], 13, 7), n ? EXPECT_INFLOW : EXPECT_RETRY, 16, true, false};
    trial.scene.settings.time.cfl = 0.5;
    scene_set_sides(&trial.scene, n ? RAP_DRIVEN : RAP_REFLECT, RAP_OUTFLOW, RAP_REFLECT, RAP_OUTFLOW);
    return trial;
}

static Trial third_velocity_trial(int n) {
    Trial trial = trial_make("a third velocity", n < 2 ? FLOW_VIOLENT : FLOW_BEAM, n % 2,
                             n < 2 ? EXPECT_FALLBACK : EXPECT_INFLOW);
    trial.scene.settings.vz = true;
    trial.scene.settings.tracer = n != 1;
    trial.scene.settings.scheme.name = n % 3 ? RAP_H2 : RAP_SHARP;
    scene_set_sides(&trial.scene, RAP_DRIVEN, RAP_REFLECT, RAP_FIXED, RAP_CUSTOM);
    trial.steps = 1;
    return trial;
}

/* Each scheme with a kind of side of its own. */
static Trial solid_trial(int n) {
    const rap_boundary kind = (rap_boundary)(n % choices("boundary.x_min"));
    const bool beam = kind == RAP_DRIVEN;
    Trial trial = {"three dimensions",
                   scene_make_3d(beam ? FLOW_BEAM : FLOW_VIOLENT, n == RAP_H2 ? 35 : 7, 9, 10, kind),
                   beam ? EXPECT_INFLOW : EXPECT_FALLBACK,
                   1,
                   false,
                   n == RAP_H2 || n == RAP_SHARP};
    choose(&trial, "scheme.name", n);
    choose(&trial, "gas.eos", n % choices("gas.eos"));
    trial.scene.settings.scheme.splitting = n % 4 == 0 ? RAP_LOCAL : RAP_GLOBAL;
    trial.scene.settings.tracer = n != RAP_H2;
    if (n != RAP_H2 && kind != RAP_PERIODIC)
        scene_stretch(&trial.scene, 3 + 4 * n);
    return trial;
}

static Trial source_trial(int n) {
    Trial trial = {"gravity and injection",
                   n == 2 ? scene_make_3d(FLOW_PATCHES, 7, 9, 10, RAP_REFLECT)
                          : scene_make(n ? FLOW_PATCHES : FLOW_VIOLENT, 23, n == 5 ? 0 : 15),
                   EXPECT_INFLOW,
                   n == 5 ? 12 : 1,
                   n == 5,
                   false};
    if (n < 2)
        scene_set_grid(&trial.scene, 5 * n, RAP_REFLECT);
    scene_set_sources(&trial.scene, n);
    trial.scene.settings.tracer = n % 3 != 0;
    return trial;
}

/* Tiles that no wave has reached, in moving gas and at rest on a curved grid. */
static Trial quiet_trial(int n) {
    Trial trial = {
        "quiet gas", scene_make(n ? FLOW_BLAST_AT_REST : FLOW_BLAST, 101, 29), EXPECT_BOTH_FLUXES, 2, false,
        false};
    trial.scene.settings.grid.geometry = n ? RAP_CYLINDRICAL : RAP_CARTESIAN;
    trial.scene.settings.tracer = n;
    scene_set_sides(&trial.scene, RAP_REFLECT, RAP_OUTFLOW, RAP_OUTFLOW, RAP_OUTFLOW);
    return trial;
}

/* Many blocks, which race for the list of troubled faces and for the totals. */
static Trial wide_trial(int n) {
    (void)n;
    return (Trial){"many blocks", scene_make(FLOW_PATCHES, 277, 67), EXPECT_BOTH_FLUXES, 1, false, false};
}

/* More tiles than a GPU's kernels have blocks, as on any large grid, so that blocks go on to a second.
 * On a GPU, only these trials give a block a whole tile. */
static Trial striding_trial(int multiprocessors, bool sharp) {
    const int64_t rows = (int64_t)TILE_ROWS * (STRIDING_BLOCKS * multiprocessors / 2 + 2) + 5;
    Trial trial = {
        "more tiles than blocks", scene_make(FLOW_VIOLENT, WARP + 5, rows), EXPECT_FALLBACK, 1, false, false};
    trial.scene.settings.tracer = true;
    trial.scene.settings.scheme.name = sharp ? RAP_SHARP : RAP_H2;
    trial.tries_kernels = !sharp;
    return trial;
}

void trials_visit(int multiprocessors, void (*visit)(void *context, const Trial *trial), void *context) {
    const int schemes = choices("scheme.name");
    const struct {
        Trial (*make)(int n);
        int count;
    } groups[] = {
        {scheme_trial, 2 * schemes},
        {gas_trial, 2 * choices("grid.geometry") * choices("gas.eos")},
        {boundary_trial, 2 * choices("boundary.x_min")},
        {grid_trial, SCENE_GRIDS + 4},
        {inlet_trial, 4},
        {vacuum_trial, 1},
        {fallback_trial, schemes},
        {retry_trial, schemes},
        {cold_trial, 4},
        {batch_trial, 3},
        {third_velocity_trial, 4},
        {solid_trial, schemes},
        {source_trial, 6},
        {quiet_trial, 2},
        {wide_trial, 1},
    };
    for (size_t group = 0; group < sizeof groups / sizeof *groups; group++)
        for (int n = 0; n < groups[group].count; n++) {
            const Trial trial = groups[group].make(n);
            visit(context, &trial);
        }
    for (int sharp = 0; sharp < 2; sharp++) {
        const Trial striding = striding_trial(multiprocessors, sharp);
        visit(context, &striding);
    }
}

const char *trial_shortfall(const Trial *trial, const rap_progress *progress) {
    switch (trial->expectation) {
    case EXPECT_BOTH_FLUXES:
        return progress->troubled_faces > 0 && progress->troubled_faces < progress->faces
                   ? NULL
                   : "the faces were all troubled or all smooth";
    case EXPECT_FALLBACK:
        return progress->fallback_cells > 0 ? NULL : "the fallback did not fire";
    case EXPECT_RETRY:
        return progress->retried_steps > 0 ? NULL : "no step was retried";
    case EXPECT_INFLOW:
        return progress->entered_E != 0 ? NULL : "no energy crossed a boundary";
    case EXPECT_VACUUM:
        return progress->vacuum_cells > 0 ? NULL : "no cell was refilled";
    case EXPECT_DEBT:
        return progress->owing_cells > 0 ? NULL : "no cell owed heat";
    default:
        return NULL;
    }
}
