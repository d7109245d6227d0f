/* The words that users of other codes type lead to ours, and never to a key that means something else. */
#include "harness.h"

#define MEAN(ours) "did you mean '" ours "'?"
#define NO_SUCH "there is no such component"
#define MOVING(geometry, key) STATE("rho = 1, p = 1, " key " = 0.5"), "grid.geometry=" geometry

static Refused velocities[] = {
    {MOVING("cartesian", "v_z"), MEAN("vz")},
    {MOVING("cartesian", "vr"), NO_SUCH},
    {MOVING("cartesian", "vx1"), MEAN("vx")},
    {MOVING("cartesian", "vel2"), MEAN("vy")},
    {MOVING("cartesian", "vx3"), MEAN("vz")},
    {MOVING("cylindrical", "vz"), MEAN("vy") " In cylindrical geometry vx is along r and vy is along z"},
    {MOVING("cylindrical", "U_z"), MEAN("uy")},
    {MOVING("cylindrical", "vr"), MEAN("vx")},
    {MOVING("cylindrical", "vx2"), MEAN("vy")},
    {MOVING("cylindrical", "vel2"), NO_SUCH},
    {MOVING("cylindrical", "vel3"), MEAN("vy")},
    {MOVING("cylindrical", "vphi"), "no rotation"},
    {MOVING("cylindrical", "vtheta"), NO_SUCH},
    {MOVING("spherical", "ur"), MEAN("ux")},
    {MOVING("spherical", "vtheta"), MEAN("vy")},
    {MOVING("spherical", "vz"), NO_SUCH},
    {MOVING("spherical", "uz"), "use a 3D Cartesian grid"},
    {MOVING("spherical", "uphi"), NO_SUCH},
    {WITH("boundary = { x_max = { rho = 1, p = 1, vz = 0.5 } }"), "grid.geometry=cylindrical", MEAN("vy")},
    {0},
};

static Refused states[] = {
    {STATE("rho = 1, PRS = 1"), NULL, MEAN("p")},
    {STATE("dens = 1, p = 1"), NULL, MEAN("rho")},
    {STATE("rho = 1, p = 1, Bx1 = 1"), NULL, "no magnetic fields"},
    {INITIAL("{ prs = 1 }"), NULL, MEAN("p")},
    {WITH("boundary = { dens = 1 }"), NULL, MEAN("rho")},
    {INITIAL("{ left = {}, right = {}, gamma = 2 }"), NULL, "unknown key 'initial.gamma'"},
    {0},
};

static Refused keys[] = {
    {WITH(""), "grid.nz=8", "grid.nz needs grid.ny"},
    {"return { grid = { nx = 8, z = {0, 1} }, " TIME "}", "grid.geometry=cylindrical", "y is z"},
    {WITH("boundary = { z_min = 'outflow' }"), "grid.geometry=cylindrical", "y is z"},
    {"return { grid = { nx = 8, nx3 = 8 } }", NULL, MEAN("grid.nz")},
    {WITH(""), "mesh.nx1=8", MEAN("grid.nx")},
    {WITH(""), "grid.x_max=2", MEAN("grid.x")},
    {WITH(""), "time.tlim=1", MEAN("time.stop")},
    {WITH(""), "output.dt=1", MEAN("output.every")},
    {WITH("tstop = 1"), NULL, MEAN("time.stop")},
    {WITH("mesh = {}"), NULL, MEAN("grid")},
    {WITH("boundary = { ['X1-beg'] = 'outflow' }"), NULL, MEAN("boundary.x_min")},
    {WITH("boundary = { ox2_bc = 'outflow' }"), NULL, MEAN("boundary.y_max")},
    {0},
};

static Refused choices[] = {
    {WITH(""), "grid.geometry=axisymmetric", MEAN("cylindrical")},
    {WITH(""), "grid.geometry=spherical_polar", MEAN("spherical")},
    {WITH(""), "gas.eos=TAUB", MEAN("taub-mathews")},
    {WITH(""), "gas.eos=adiabatic", MEAN("ideal")},
    {WITH(""), "boundary.x_min=axisymmetric", MEAN("reflect")},
    {WITH("boundary = 'reflective'"), NULL, MEAN("reflect")},
    {WITH("boundary = 'userdef'"), NULL, "give a state or a function"},
    {WITH(""), "scheme.name=hllc", "char, comp, h1, h2, h3"},
    {0},
};

int main(void) {
    const struct CMUnitTest tests[] = {REFUSES(velocities), REFUSES(states), REFUSES(keys), REFUSES(choices)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
