/* Cases with a third axis or a third velocity. */
#include "harness.h"

#define CUBE(keys) "return { grid = { nx = 4, ny = 4, nz = 4, z = {0, 8} }, " TIME keys " }"
#define STILL_CUBE(keys) CUBE(GAS_AT_REST keys)
#define IN_ONE_CELL(member) STATE("rho = 1, p = 1, " member " = x > 0.9 and 0.5 or nil")
#define TUBE "initial = { left = { rho = 1, p = 1, vz = 0.5 }, right = { rho = 1, p = 2 } }, "

static Accepted accepted[] = {
    {STILL_CUBE("boundary = 'periodic'"), NULL, "boundary.z_max", "periodic"},
    {STILL_CUBE(""), "boundary.z_min=reflect", "boundary.z_min", "reflect"},
    {STILL_CUBE(""), "grid.z_spacing=function(s) return s * (9 + s) / 10 end", "grid.z_spacing", "mapped"},
    {STILL_CUBE("boundary = function(x, y, z) return 'reflect' end"), NULL, "boundary.z_min", "custom"},
    {STILL_CUBE("boundary = function(x, y, z, t) return 'reflect' end"), NULL, "boundary.z_min", "driven"},
    {STILL_CUBE("boundary = 'periodic'"), "grid.nz=0", "boundary.z_min", "outflow"},
    {WITH(""), NULL, "vz", "false"},
    {AFTER("local vz = 1"), NULL, "vz", "false"},
    {INITIAL("{ rho = 1, p = 1, vz = 0 }"), NULL, "vz", "true"},
    {IN_ONE_CELL("vz"), NULL, "vz", "true"},
    {IN_ONE_CELL("uz"), "grid.ny=4", "vz", "true"},
    {IN_ONE_CELL("tracer = 0, vz"), NULL, "vz", "true"},
    {WITH(""), "boundary.x_max={ rho = 1, p = 1, uz = 2 }", "vz", "true"},
    {WITH(""), "boundary.y_max={ rho = 1, p = 1, uz = 2 }", "vz", "false"},
    {"local vz = 0.5 " STATE("rho = 1, p = 1, vy = vz"), "grid.geometry=cylindrical", "vz", "false"},
    {0},
};

static Refused refused[] = {
    {STILL_CUBE(""), "grid.geometry=cylindrical", "a 3D grid must be Cartesian"},
    {STILL_CUBE(""), "boundary.z_min=periodic", "boundary.z_max must be periodic too"},
    {STILL_CUBE(""), "grid.z_spacing=function(s) end", "grid.z_spacing must return a number"},
    {STILL_CUBE("exact = 1"), NULL, "a function of (x, y, z, t)"},
    {CUBE("initial = function() end"), NULL, "in initial at x = 0.125, y = 0.125, z = 1)"},
    {STATE("rho = 1, p = 1, vx = 0, uz = 1"), NULL, "not both"},
    {STATE("rho = 1, p = 1, ['v' .. 'z'] = 0.5"), NULL, "write 'vz = 0' in the others"},
    {0},
};

static void functions_are_given_z_and_then_the_time(void **unused) {
    (void)unused;
    rap_case *loaded = LOAD(CUBE("initial = function(x, y, z) return { rho = z, p = random(), uz = x } end, "
                                 "exact = function(x, y, z, t) return { rho = z, p = t } end"));
    const rap_problem *problem = rap_case_problem(loaded);
    const rap_point at = rap_grid_point_3d(&problem->settings, 0, 0, 2);
    rap_state state = {0};
    bool known = false;
    rap_error error;
    assert_ok(problem->initial(problem->context, at, &state, &error), &error);
    assert_true(state.rho == 5 && state.uz == 0.125 && state.p > 0 && state.p != initial_at(loaded, 0, 0).p);
    assert_ok(problem->exact(problem->context, at, 0.25, &state, &known, &error), &error);
    assert_true(known && state.rho == 5 && state.p == 0.25);
    rap_case_destroy(loaded);
}

static void a_plane_gives_no_third_argument(void **unused) {
    (void)unused;
    rap_case *loaded =
        LOAD(INITIAL("function(...) return { rho = select('#', ...), p = 1 } end"), "grid.ny=4");
    assert_true(initial_at(loaded, 0, 0).rho == 2);
    rap_case_destroy(loaded);
}

static void time_and_z_in_each_others_place_draw_a_warning(void **unused) {
    (void)unused;
    const char *const rows[][2] = {
        {STILL_CUBE("exact = function(x, y, t) end"), "time is the fourth: write function(x, y, z, t)"},
        {WITH("exact = function(x, y, z, t) end"), "without grid.nz its third argument is the time"}};
    for (size_t n = 0; n < COUNT(rows); n++) {
        rap_case *loaded = LOAD(rows[n][0]);
        assert_true(rap_case_warning(loaded, 0) && strstr(rap_case_warning(loaded, 0), rows[n][1]));
        rap_case_destroy(loaded);
    }
}

static void a_wall_across_vz_spoils_the_exact_solution(void **unused) {
    (void)unused;
    rap_case *along = LOAD(CUBE(TUBE), "boundary.y_min=reflect"),
             *across = LOAD(CUBE(TUBE), "boundary.z_min=reflect");
    assert_true(rap_case_problem(along)->exact && !rap_case_problem(across)->exact);
    rap_case_destroy(along);
    rap_case_destroy(across);
}

int main(void) {
    const struct CMUnitTest tests[] = {ACCEPTS(accepted),
                                       REFUSES(refused),
                                       cmocka_unit_test(functions_are_given_z_and_then_the_time),
                                       cmocka_unit_test(a_plane_gives_no_third_argument),
                                       cmocka_unit_test(time_and_z_in_each_others_place_draw_a_warning),
                                       cmocka_unit_test(a_wall_across_vz_spoils_the_exact_solution)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
