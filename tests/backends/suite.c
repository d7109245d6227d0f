/* The one suite that every back end must pass: the same bits as `reference`.
 *
 *     backends_suite cpu|avx512|cuda [PATTERN [single]]
 *
 * PATTERN picks tests by name, as in "*gas*". Under mpirun the ranks share each grid. */
#include "beside.h"

#include "backend/start_state.h"
#include "support/check.h"
#include "support/random.h"

#include <rapidity/devices.h>

#include <stdio.h>
#include <string.h>

enum { SCHEMES = RAP_SHARP + 1, SKIPPED = 77 };

static Variants variants;
static rap_precision precision;
static const char *const gases[] = {"ideal", "taub-mathews", "ryu"};

static Outcome compare(Scene *scene, int steps) {
    scene->settings.scheme.precision = precision;
    return run_beside_reference(&variants, scene, steps);
}

static rap_progress agree(Scene *scene, int steps) {
    const Outcome outcome = compare(scene, steps);
    assert_int_equal(outcome.status, RAP_OK);
    return outcome.progress;
}

/* No size here is a multiple of a vector, a warp or a tile. */
static Scene line_or_oblong(Flow flow, int dimensions) {
    return dimensions == 1 ? scene_make(flow, 301, 0) : scene_make(flow, 37, 29);
}

static void all_schemes_splittings_and_indicators(void **state) {
    (void)state;
    for (int choice = 0; choice < SCHEMES * 8; choice++) {
        Scene scene = line_or_oblong(FLOW_PATCHES, 1 + choice % 2);
        scene.settings.scheme.splitting = choice & 2 ? RAP_LOCAL : RAP_GLOBAL;
        scene.settings.scheme.indicator = choice & 4 ? RAP_ABSOLUTE : RAP_RELATIVE;
        scene.settings.scheme.name = (rap_scheme)(choice / 8);
        scene_set_sides(&scene, RAP_REFLECT, RAP_OUTFLOW, RAP_FIXED, RAP_CUSTOM);
        const rap_progress progress = agree(&scene, 2);
        if (scene.settings.scheme.name >= RAP_H1)
            assert_in_range(progress.troubled_faces, 1, progress.faces - 1);
    }
}

static void no_face_and_every_face_troubled(void **state) {
    (void)state;
    for (int choice = 0; choice < 3 * 4; choice++) {
        const bool rough = choice & 2;
        Scene scene = line_or_oblong(rough ? FLOW_NOISE : FLOW_SMOOTH, 1 + choice % 2);
        scene.settings.scheme.name = (rap_scheme)(RAP_H1 + choice / 4);
        scene.settings.scheme.threshold = rough ? 1e-6 : 10;
        scene_set_sides(&scene, RAP_PERIODIC, RAP_PERIODIC, RAP_PERIODIC, RAP_PERIODIC);
        const rap_progress progress = agree(&scene, 1);
        assert_int_equal(progress.troubled_faces, rough ? progress.faces : 0);
    }
}

static void every_kind_of_side_with_the_fallback(void **state) {
    (void)state;
    for (int choice = 0; choice < (RAP_DRIVEN + 1) * 4; choice++) {
        const rap_boundary kind = (rap_boundary)(choice / 4);
        Scene scene = line_or_oblong(FLOW_VIOLENT, 1 + choice % 2);
        scene.settings.scheme.splitting = choice & 2 ? RAP_LOCAL : RAP_GLOBAL;
        scene.settings.tracer = choice & 2;
        scene.seed = (uint64_t)choice;
        scene_set_sides(&scene, kind, kind, kind, kind);
        assert_true(agree(&scene, 2).fallback_cells > 0);
    }
}

static void the_fallback_under_every_scheme(void **state) {
    (void)state;
    for (int choice = 0; choice < SCHEMES * 2; choice++) {
        Scene scene = scene_make(FLOW_VIOLENT, 19, 27);
        scene.settings.scheme.splitting = choice % 2 ? RAP_LOCAL : RAP_GLOBAL;
        scene.settings.scheme.name = (rap_scheme)(choice / 2);
        scene_set_sides(&scene, RAP_CUSTOM, RAP_REFLECT, RAP_PERIODIC, RAP_PERIODIC);
        assert_true(agree(&scene, 2).fallback_cells > 0);
    }
}

static void the_retry_under_every_scheme(void **state) {
    (void)state;
    for (int choice = 0; choice < SCHEMES * 2; choice++) {
        Scene scene = scene_make(FLOW_TORN, 19, 27);
        scene.settings.scheme.splitting = choice % 2 ? RAP_LOCAL : RAP_GLOBAL;
        scene.settings.scheme.name = (rap_scheme)(choice / 2);
        scene.settings.time.cfl = 0.5;
        scene.settings.tracer = choice % 3 == 0;
        assert_true(agree(&scene, 2).retried_steps > 0);
    }
}

static void a_failed_step_names_the_same_cell_and_keeps_the_state(void **state) {
    (void)state;
    if (precision == RAP_SINGLE) {
        printf("skipped: single precision always has the fallback\n");
        skip();
    }
    for (int dimensions = 1; dimensions <= 2; dimensions++) {
        Scene scene = line_or_oblong(FLOW_VIOLENT, dimensions);
        scene.settings.scheme.name = RAP_COMP;
        scene.settings.scheme.fallback = false;
        assert_int_equal(compare(&scene, 3).status, RAP_STEP_FAILED);
    }
}

static void every_gas_and_geometry_with_a_tracer(void **state) {
    (void)state;
    for (int choice = 0; choice < 3 * SCHEMES; choice++) {
        const int shape = (choice + choice / 3) % 3; /* each gas meets each shape */
        Scene scene = line_or_oblong(choice % 2 ? FLOW_VIOLENT : FLOW_PATCHES, shape == 2 ? 1 : 2);
        (void)snprintf(scene.settings.gas.eos, sizeof scene.settings.gas.eos, "%s", gases[choice % 3]);
        scene.settings.grid.geometry = (rap_geometry)shape;
        scene.settings.scheme.name = (rap_scheme)(choice / 3);
        scene.settings.tracer = true;
        scene_set_sides(&scene, RAP_REFLECT, RAP_OUTFLOW, RAP_CUSTOM, RAP_OUTFLOW);
        assert_true(agree(&scene, 2).totals.tracer > 0);
    }
}

static void curved_and_stretched_grids(void **state) {
    (void)state;
    const rap_boundary kinds[] = {RAP_CUSTOM, RAP_REFLECT, RAP_DRIVEN, RAP_OUTFLOW, RAP_FIXED};
    for (int choice = 0; choice < 3 * SCENE_GRIDS; choice++) {
        const int round = choice / SCENE_GRIDS;
        const bool violent = round == 2 ? choice % 2 : round;
        Scene scene = line_or_oblong(violent ? FLOW_VIOLENT : FLOW_PATCHES, round == 2 ? 1 : 2);
        scene_set_grid(&scene, choice % SCENE_GRIDS, kinds[choice % 5]);
        scene.settings.scheme.name = (rap_scheme)((choice + round) % SCHEMES);
        scene.settings.scheme.splitting = choice % 4 == 1 ? RAP_LOCAL : RAP_GLOBAL;
        scene.settings.tracer = choice % 3 != round;
        scene.seed = (uint64_t)choice;
        const rap_progress progress = agree(&scene, violent ? 1 : 2);
        assert_true(!violent || progress.fallback_cells > 0);
    }
}

static void inlets_and_engines(void **state) {
    (void)state;
    const rap_boundary kinds[] = {RAP_FIXED, RAP_CUSTOM, RAP_DRIVEN};
    for (int choice = 0; choice < 3 * 4; choice++) {
        const rap_boundary kind = kinds[choice / 4];
        Scene scene = choice % 2 ? scene_make(FLOW_BEAM, 13, 25) : scene_make(FLOW_BEAM, 41, 0);
        scene_set_sides(&scene, kind, kind, kind, kind);
        if (choice & 2)
            scene_set_grid(&scene, 3, kind);
        (void)snprintf(scene.settings.gas.eos, sizeof scene.settings.gas.eos, "%s", gases[choice % 3]);
        scene.settings.scheme.safeguards = choice != 1;
        scene.settings.tracer = true;
        const rap_progress progress = agree(&scene, kind == RAP_DRIVEN ? 10 : 2);
        const bool beams_only = kind == RAP_FIXED && scene.settings.scheme.safeguards;
        assert_true(beams_only ? progress.entered_E > 0 && progress.totals.tracer > 0
                               : fabs(progress.entered_E) > 0);
    }
}

static void an_engine_that_outlasts_its_ring_of_samples(void **state) {
    (void)state;
    Scene scene = scene_make(FLOW_BEAM, 24, 0);
    scene.settings.tracer = true;
    scene_set_sides(&scene, RAP_DRIVEN, RAP_DRIVEN, RAP_OUTFLOW, RAP_OUTFLOW);
    assert_true(agree(&scene, 2 * SAMPLE_SLOTS).entered_E > 0);
}

static void the_refilling_of_a_vacuum(void **state) {
    (void)state;
    const Variants first = {{variants.of[0]}, 1}; /* it takes many steps */
    const bool slow = first.of[0].options.backend == RAP_BACKEND_CUDA;
    for (int choice = 0; choice < (slow ? 1 : 3); choice++) {
        Scene scene = scene_emptying(choice ? RAP_CYLINDRICAL : RAP_SPHERICAL, choice == 2 ? 24 : 0);
        scene.settings.tracer = choice != 1;
        const Outcome outcome =
            run_beside_reference(&first, &scene, (choice == 2 ? 2 : 1) * SCENE_EMPTYING_STEPS);
        assert_true(outcome.status == RAP_OK && outcome.progress.vacuum_cells > 0);
    }
}

static void sizes_around_vectors_warps_and_tiles(void **state) {
    (void)state;
    const int64_t sizes[][2] = {{6, 24},  {7, 25},   {8, 31},  {31, 32},  {32, 33}, {33, 24},
                                {63, 26}, {64, 24},  {65, 25}, {129, 24}, {255, 0}, {256, 0},
                                {257, 0}, {1025, 0}, {24, 0},  {448, 0},  {449, 0}};
    for (size_t k = 0; k < sizeof sizes / sizeof *sizes; k++) {
        Scene scene = scene_make(FLOW_VIOLENT, sizes[k][0], sizes[k][1]);
        const rap_boundary kind = k % 2 ? RAP_PERIODIC : RAP_REFLECT;
        scene_set_sides(&scene, kind, kind, kind, kind);
        agree(&scene, 1);
    }
}

/* Wider than a tile, with uniform stretches at the ends of rows, and enough steps for waves to eat into them.
 */
static void a_blast_in_uniform_gas(void **state) {
    (void)state;
    const bool slow = variants.of[0].options.backend == RAP_BACKEND_CUDA;
    for (int choice = 0; choice < SCHEMES; choice++) {
        Scene scene = scene_make(FLOW_BLAST, slow ? 277 : precision == RAP_SINGLE ? 917 : 651, 27);
        scene.settings.scheme.name = (rap_scheme)choice;
        scene.settings.scheme.splitting = choice % 2 ? RAP_GLOBAL : RAP_LOCAL;
        assert_true(agree(&scene, 2).max_lorentz > 1.1);
    }
}

static int draw(Random *random, int count) {
    return (int)random_between(random, 0, count);
}

static void random_mixtures_of_all_settings(void **state) {
    (void)state;
    Random random = {2024};
    for (int trial = 0; trial < 24; trial++) {
        const int64_t ny = trial % 4 ? 24 + draw(&random, 12) : 0,
                      nx = ny ? 6 + draw(&random, 40) : 99 + trial;
        Scene scene = scene_make((Flow)draw(&random, FLOW_TORN + 1), nx, ny);
        rap_settings *settings = &scene.settings;
        scene.seed = (uint64_t)trial;
        settings->scheme.name = (rap_scheme)draw(&random, SCHEMES);
        settings->scheme.splitting = (rap_splitting)draw(&random, 2);
        settings->scheme.indicator = (rap_indicator)draw(&random, 2);
        settings->tracer = draw(&random, 2);
        (void)snprintf(settings->gas.eos, sizeof settings->gas.eos, "%s", gases[draw(&random, 3)]);
        for (int side = 0; side < (ny ? 4 : 2); side += 2) {
            const rap_boundary others[] = {RAP_OUTFLOW, RAP_REFLECT, RAP_FIXED, RAP_CUSTOM};
            const bool periodic = draw(&random, 3) == 0;
            settings->boundary[side] = periodic ? RAP_PERIODIC : others[draw(&random, 4)];
            settings->boundary[side + 1] = periodic ? RAP_PERIODIC : others[draw(&random, 4)];
        }
        agree(&scene, 3);
    }
}

/* Small enough for ThreadSanitizer, under which each thread of a kernel costs a fiber. */
static void every_kernel_on_a_small_grid(void **state) {
    (void)state;
    Scene scene = scene_make(FLOW_VIOLENT, 35, 12);
    scene.settings.tracer = true;
    scene.settings.scheme.splitting = RAP_LOCAL;
    scene_set_sides(&scene, RAP_PERIODIC, RAP_PERIODIC, RAP_CUSTOM, RAP_REFLECT);
    assert_true(agree(&scene, 1).fallback_cells > 0);
    scene_set_grid(&scene, 4, RAP_DRIVEN);
    assert_true(agree(&scene, 1).fallback_cells > 0);
    scene = scene_make_3d(FLOW_PATCHES, 6, 12, 12, RAP_CUSTOM);
    scene.settings.tracer = true;
    assert_true(agree(&scene, 1).troubled_faces > 0);
}

/* Cold gas has the graded fallback in many cells, and the blast's fronts reach the periodic corners. */
static void the_safeguards_across_every_boundary(void **state) {
    (void)state;
    for (int choice = 0; choice < 8; choice++) {
        Scene scene = scene_make(choice < 4 ? FLOW_COLD : FLOW_PATCHES, 41, 25);
        const rap_boundary x = choice & 1 ? RAP_PERIODIC : RAP_CUSTOM,
                           y = choice & 2 ? RAP_PERIODIC : RAP_REFLECT;
        scene_set_sides(&scene, x, x, y, y);
        scene.settings.scheme.name = choice % 3 ? RAP_H2 : RAP_SHARP;
        scene.settings.scheme.safeguards = choice != 4;
        scene.seed = (uint64_t)choice;
        const rap_progress progress = agree(&scene, 2);
        assert_true(choice >= 4 || progress.fallback_cells > 100);
    }
}

/* No back end finds the fluxes of gas that no wave has reached. The blast wakes it block by block. */
static void a_blast_that_wakes_quiet_gas(void **state) {
    (void)state;
    const bool slow = variants.of[0].options.backend == RAP_BACKEND_CUDA;
    for (int choice = 0; choice < 4; choice++) {
        Scene scene = scene_make(choice ? FLOW_BLAST_AT_REST : FLOW_BLAST, 123, 67);
        scene.settings.grid.geometry = choice == 2 ? RAP_CYLINDRICAL : RAP_CARTESIAN;
        scene.settings.scheme.name = choice == 3 ? RAP_CHAR : RAP_H2;
        scene.settings.scheme.splitting = choice == 1 ? RAP_LOCAL : RAP_GLOBAL;
        scene.settings.tracer = choice == 2;
        const rap_boundary y = choice == 1 ? RAP_PERIODIC : RAP_OUTFLOW;
        scene_set_sides(&scene, RAP_REFLECT, RAP_OUTFLOW, y, y);
        agree(&scene, slow ? 2 : 12);
    }
}

/* The cpu back end moves the tracer only where it varies. The violent flow flushes cells at that edge. */
static void a_tracer_that_spreads_from_spots(void **state) {
    (void)state;
    const bool slow = variants.of[0].options.backend == RAP_BACKEND_CUDA;
    for (int choice = 0; choice < (slow ? 2 : 6); choice++) {
        const Flow flow = choice % 2 ? FLOW_VIOLENT : FLOW_PATCHES;
        Scene scene = choice < 2   ? scene_make(flow, 301, 0)
                      : choice < 4 ? scene_make(flow, 139, 47)
                                   : scene_make_3d(flow, 53, 21, 18, RAP_REFLECT);
        scene.settings.tracer = scene.spotted = true;
        scene.settings.scheme.name = choice % 3 ? RAP_SHARP : RAP_H2;
        if (choice == 2)
            scene_set_sides(&scene, RAP_REFLECT, RAP_OUTFLOW, RAP_PERIODIC, RAP_PERIODIC);
        const rap_progress end = agree(&scene, choice < 2 ? 30 : choice < 4 ? 4 : 1);
        assert_true(end.totals.tracer > 0.25 * end.totals.D && end.totals.tracer < end.totals.D);
    }
}

static void many_steps_at_once(void **state) {
    (void)state;
    Variants automatic = {{variants.of[0]}, 1};
    automatic.of[0].strategy = RAP_FASTEST;
    const Flow flows[] = {FLOW_TORN, FLOW_BEAM, FLOW_COLD, FLOW_PATCHES};
    for (int choice = 0; choice < 4; choice++) {
        Scene scene = scene_make(flows[choice], 13, 12);
        scene.settings.time.cfl = 0.5;
        scene.settings.tracer = choice == 1;
        if (choice == 2)
            scene_set_sources(&scene, choice);
        scene.settings.time.step = choice == 3 ? RAP_STEP_CONVERGENCE : RAP_STEP_CFL;
        scene_set_sides(&scene, choice == 1 ? RAP_DRIVEN : RAP_REFLECT, RAP_OUTFLOW, RAP_REFLECT,
                        RAP_OUTFLOW);
        scene.settings.grid.geometry = choice == 2 ? RAP_CYLINDRICAL : RAP_CARTESIAN;
        const rap_progress progress = run_in_batches(&automatic, &scene, 40);
        assert_true(choice != 0 || progress.retried_steps > 0);
    }
}

/* Through a fixed side, by injection, and through a side that opens in the middle of a batch. */
static void the_totals_when_dense_gas_enters_at_once(void **state) {
    (void)state;
    for (int choice = 0; choice < 3; choice++) {
        Scene scene = scene_make(FLOW_FLOOD, 23, 29);
        scene.settings.tracer = true;
        scene.settings.sources.injection = choice == 1;
        const rap_boundary kinds[] = {RAP_FIXED, RAP_REFLECT, RAP_DRIVEN};
        scene_set_sides(&scene, kinds[choice], RAP_REFLECT, RAP_REFLECT, RAP_REFLECT);
        const rap_progress progress = choice < 2 ? agree(&scene, 2) : run_in_batches(&variants, &scene, 12);
        assert_true(progress.totals.D > 1e4 * progress.start_D);
        assert_true(fabs(progress.totals.D - progress.start_D - progress.entered_D) <
                    (precision == RAP_SINGLE && choice < 2 ? 1e-6 : 1e-14) * progress.totals.D);
    }
}

static void a_third_velocity_in_1d_and_2d(void **state) {
    (void)state;
    for (int choice = 0; choice < SCHEMES; choice++) {
        Scene scene = line_or_oblong(choice % 3 ? FLOW_VIOLENT : FLOW_PATCHES, choice % 2 ? 2 : 1);
        scene.settings.vz = true;
        scene.settings.tracer = choice > 2;
        scene.settings.scheme.name = (rap_scheme)choice;
        scene_set_sides(&scene, RAP_DRIVEN, RAP_REFLECT, RAP_CUSTOM, RAP_FIXED);
        assert_true(fabs(agree(&scene, 1).totals.mz) > 0);
    }
}

/* Four ranks cut these grids along both y and z. */
static void three_dimensions_under_every_scheme_and_side(void **state) {
    (void)state;
    for (int choice = 0; choice < 2 * SCHEMES; choice++) {
        const rap_boundary kind = (rap_boundary)((choice + choice / SCHEMES) % (RAP_DRIVEN + 1));
        const bool violent = choice < SCHEMES;
        Scene scene =
            scene_make_3d(violent ? FLOW_VIOLENT : FLOW_PATCHES, choice == RAP_H2 ? 33 : 7, 17, 19, kind);
        scene.settings.scheme.name = (rap_scheme)(choice % SCHEMES);
        scene.settings.scheme.splitting = choice % 4 == 0 ? RAP_LOCAL : RAP_GLOBAL;
        scene.settings.tracer = choice % 3;
        (void)snprintf(scene.settings.gas.eos, sizeof scene.settings.gas.eos, "%s", gases[choice / 4]);
        if (choice % 2 == 0 && kind != RAP_PERIODIC)
            scene_stretch(&scene, 4 + 2 * choice);
        assert_true(agree(&scene, 1).fallback_cells > 0 || !violent);
    }
}

static void three_dimensions_with_inlets_cold_gas_and_retries(void **state) {
    (void)state;
    Scene beam = scene_make_3d(FLOW_BEAM, 6, 13, 14, RAP_DRIVEN),
          cold = scene_make_3d(FLOW_COLD, 19, 13, 14, RAP_PERIODIC),
          torn = scene_make_3d(FLOW_TORN, 6, 13, 14, RAP_REFLECT);
    beam.settings.tracer = true;
    assert_true(fabs(agree(&beam, 3).entered_E) > 0);
    assert_true(agree(&cold, 2).owing_cells > 0);
    torn.settings.time.cfl = 1.0 / 3;
    assert_true(agree(&torn, 1).retried_steps > 0);
}

static void three_dimensions_in_many_bricks_of_quiet_gas(void **state) {
    (void)state;
    if (variants.of[0].options.backend != RAP_BACKEND_CPU) {
        printf("skipped: only the cpu back end has bricks, and lets gas sleep\n");
        skip();
    }
    Scene broad = scene_make_3d(FLOW_BLAST, 277, 18, 12, RAP_OUTFLOW),
          deep = scene_make_3d(FLOW_BLAST_AT_REST, 75, 27, 26, RAP_PERIODIC);
    deep.settings.tracer = true;
    assert_true(agree(&broad, 1).max_lorentz > 1.01 && agree(&deep, 3).max_lorentz > 1.01);
}

/* All that enters these closed grids comes from the sources. */
static void gravity_and_injection_close_the_budget(void **state) {
    (void)state;
    const Flow flows[] = {FLOW_VIOLENT, FLOW_PATCHES, FLOW_COLD, FLOW_BLAST_AT_REST};
    for (int choice = 0; choice < SCENE_GRIDS + 3; choice++) {
        Scene scene = choice < SCENE_GRIDS ? line_or_oblong(flows[choice % 4], choice % 5 == 4 ? 1 : 2)
                                           : scene_make_3d(flows[choice % 4], 7, 13, 14, RAP_PERIODIC);
        if (choice < SCENE_GRIDS)
            scene_set_grid(&scene, choice, RAP_REFLECT);
        scene_set_sources(&scene, choice);
        scene.settings.scheme.name = (rap_scheme)(choice / 2 % SCHEMES);
        scene.settings.tracer = choice % 3 != 0;
        const rap_progress end = agree(&scene, choice < SCENE_GRIDS ? 2 : 1);
        const double rounding = precision == RAP_SINGLE ? 1e-6 : 1e-13;
        assert_true(fabs(end.entered_E) > 0);
        assert_close(end.start_D + end.entered_D, end.totals.D, rounding);
        assert_close(end.start_tau + end.entered_tau, end.totals.tau, rounding);
    }
}

/* Three ranks each have tiles that read no halo. */
static void long_grids_whose_halos_travel_meanwhile(void **state) {
    (void)state;
    Scene flat = scene_make(FLOW_VIOLENT, 9, 85), deep = scene_make_3d(FLOW_PATCHES, 6, 6, 61, RAP_PERIODIC);
    assert_true(agree(&flat, 2).fallback_cells > 0 && agree(&deep, 1).troubled_faces > 0);
}

static void more_than_65535_rows(void **state) {
    (void)state;
#ifdef __SANITIZE_ADDRESS__
    printf("skipped: the limits of a launch are the same without the sanitizers\n");
    skip();
#endif
    const Variants first = {{variants.of[0]}, 1};
    Scene scene = scene_make(FLOW_PATCHES, 6, 65541);
    scene.settings.scheme.threshold = 1e12; /* the default would flag nearly all faces of so fine a grid */
    assert_int_equal(run_beside_reference(&first, &scene, 1).status, RAP_OK);
}

int main(int count, char **arguments) {
    const bool cuda = count > 1 && strcmp(arguments[1], "cuda") == 0;
    const bool widest = count > 1 && strcmp(arguments[1], "avx512") == 0;
    if (!cuda && !widest && (count < 2 || strcmp(arguments[1], "cpu") != 0)) {
        (void)fprintf(stderr, "usage: %s cpu|avx512|cuda [PATTERN [single]]\n", arguments[0]);
        return 2;
    }
    rap_error error;
    int devices = 0;
    if (cuda && rap_device_count(&devices, &error) != RAP_OK) {
        printf("skipped: %s\n", error.message);
        return SKIPPED;
    }
    rap_team *team = NULL;
    if (rap_team_join(&team, &error) != RAP_OK) {
        (void)fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    variants = cuda ? cuda_variants(team) : cpu_variants(team, widest ? 1 : 3);
    if (variants.count == 0)
        return SKIPPED;
    precision = count > 3 && strcmp(arguments[3], "single") == 0 ? RAP_SINGLE : RAP_DOUBLE;
    if (count > 2)
        cmocka_set_test_filter(arguments[2]);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_schemes_splittings_and_indicators),
        cmocka_unit_test(no_face_and_every_face_troubled),
        cmocka_unit_test(every_kind_of_side_with_the_fallback),
        cmocka_unit_test(the_fallback_under_every_scheme),
        cmocka_unit_test(the_retry_under_every_scheme),
        cmocka_unit_test(a_failed_step_names_the_same_cell_and_keeps_the_state),
        cmocka_unit_test(every_gas_and_geometry_with_a_tracer),
        cmocka_unit_test(curved_and_stretched_grids),
        cmocka_unit_test(inlets_and_engines),
        cmocka_unit_test(an_engine_that_outlasts_its_ring_of_samples),
        cmocka_unit_test(the_refilling_of_a_vacuum),
        cmocka_unit_test(sizes_around_vectors_warps_and_tiles),
        cmocka_unit_test(a_blast_in_uniform_gas),
        cmocka_unit_test(random_mixtures_of_all_settings),
        cmocka_unit_test(every_kernel_on_a_small_grid),
        cmocka_unit_test(the_safeguards_across_every_boundary),
        cmocka_unit_test(a_blast_that_wakes_quiet_gas),
        cmocka_unit_test(a_tracer_that_spreads_from_spots),
        cmocka_unit_test(many_steps_at_once),
        cmocka_unit_test(the_totals_when_dense_gas_enters_at_once),
        cmocka_unit_test(a_third_velocity_in_1d_and_2d),
        cmocka_unit_test(three_dimensions_under_every_scheme_and_side),
        cmocka_unit_test(three_dimensions_with_inlets_cold_gas_and_retries),
        cmocka_unit_test(three_dimensions_in_many_bricks_of_quiet_gas),
        cmocka_unit_test(gravity_and_injection_close_the_budget),
        cmocka_unit_test(long_grids_whose_halos_travel_meanwhile),
        cmocka_unit_test(more_than_65535_rows),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    rap_team_leave(team);
    return failures;
}
