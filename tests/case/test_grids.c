/* Stretched cells and r-theta grids in case files. */
#include "harness.h"

#include <math.h>

#define ON(grid, keys) "return { grid = { " grid " }, " TIME GAS_AT_REST keys " }"
#define MAPPED(body) ON("nx = 16, x = {1, 3}, x_spacing = function(s) " body " end", "")
#define SPHERE(grid, keys) ON("geometry = 'spherical', nx = 8, ny = 8, " grid, keys)
#define TUBE(keys)                                                                                           \
    "return { grid = { nx = 16, x = {1, 3}, x_spacing = 'log' }, " TIME keys                                 \
    "initial = { left = { rho = 1, p = 1 }, right = { rho = 1, p = 2 } } }"

static Accepted accepted[] = {
    {MAPPED("return s"), NULL, "grid.x_spacing", "mapped"},
    {MAPPED("return s"), "grid.x_spacing=LOG", "grid.x_spacing", "log"},
    {MAPPED("return s"), "grid.x_spacing=nil", "grid.x_spacing", "uniform"},
    {WITH(""), "grid.x_spacing=function(s) return sinh(s) / sinh(1) end", "grid.x_spacing", "mapped"},
    {WITH(""), "grid.y_spacing=function() error('1D has no y') end", "grid.ny", "0"},
    {SPHERE("", ""), NULL, "grid.y", "{0, 3.141592653589793}"},
    {SPHERE("", ""), NULL, "boundary.y_min", "reflect"},
    {SPHERE("", "boundary = 'fixed'"), NULL, "boundary.y_max", "reflect"},
    {SPHERE("", "boundary = 'fixed'"), NULL, "boundary.x_max", "fixed"},
    {SPHERE("y = {0, 3.1415927}", ""), NULL, "boundary.y_max", "reflect"},
    {SPHERE("y = {0, pi / 2}", ""), NULL, "boundary.y_max", "outflow"},
    {SPHERE("y = {1, 2}", "boundary = 'fixed'"), NULL, "boundary.y_min", "fixed"},
    {0},
};

static Refused refused[] = {
    {WITH(""), "grid.x_spacing=mapped", "or a function that rises from 0 to 1"},
    {WITH(""), "grid.x_spacing=1.02", "not a number"},
    {WITH(""), "grid.x_spacing=log", "must start above 0"},
    {MAPPED(""), NULL, "at 0 it returns nil; is a 'return' missing?"},
    {MAPPED("return s == 0.5 and 0 / 0 or s"), NULL, "must be finite, but at 0.5"},
    {MAPPED("return s < 0.25 and s or error('no')"), NULL, ":1: no (in grid.x_spacing at 0.25)"},
    {MAPPED("return 2 * s"), NULL, "must map 0 to 0 and 1 to 1"},
    {MAPPED("return s == 0.5 and 0.4 or s"), NULL, "must rise"},
    {MAPPED("return s < 0.5 and s / 2 or 1.5 * s - 0.5"), NULL, "too abrupt at x = 1.5"},
    {MAPPED("while true do end"), NULL, "is a loop endless?"},
    {SPHERE("y = {0, 180}", ""), NULL, "radians"},
    {SPHERE("", ""), "boundary.y_max=outflow", "on a pole"},
    {0},
};

static void a_mapping_places_edges_and_centres_at_any_cell_count(void **state) {
    (void)state;
    const char *const counts[] = {"grid.nx=16", "grid.nx=51"};
    for (size_t n = 0; n < COUNT(counts); n++) {
        rap_case *loaded = LOAD(MAPPED("return s * (1 + s) / 2"), counts[n], "grid.ny=9",
                                "grid.y_spacing=function(s) return sinh(s) / sinh(1) end");
        const rap_settings *settings = &rap_case_problem(loaded)->settings;
        for (int64_t i = 0; i < settings->grid.nx; i++) {
            const double edge = (double)i / (double)settings->grid.nx,
                         centre = edge + 0.5 / (double)settings->grid.nx;
            assert_true(fabs(rap_grid_edge(settings, 0, i) - (1 + edge * (1 + edge))) < 1e-14);
            assert_true(fabs(rap_grid_point(settings, i, 0).x - (1 + centre * (1 + centre))) < 1e-14);
        }
        assert_true(fabs(rap_grid_point(settings, 0, 4).y - sinh(0.5) / sinh(1)) < 1e-14);
        rap_case_destroy(loaded);
    }
}

static void a_stretched_tube_has_its_exact_solution_unless_it_is_driven(void **state) {
    (void)state;
    rap_case *open = LOAD(TUBE("")),
             *driven = LOAD(TUBE("boundary = function(x, y, t) return 'outflow' end, "));
    assert_true(rap_case_problem(open)->exact && !rap_case_problem(driven)->exact);
    rap_case_destroy(open);
    rap_case_destroy(driven);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ACCEPTS(accepted), REFUSES(refused),
        cmocka_unit_test(a_mapping_places_edges_and_centres_at_any_cell_count),
        cmocka_unit_test(a_stretched_tube_has_its_exact_solution_unless_it_is_driven)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
