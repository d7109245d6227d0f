/* The table of other codes' words. */
#include "support/foreign.h"

#include "support/words.h"

#include <string.h>

#define MEAN(ours) "did you mean '" ours "'?"
#define RESTART "to restart a run from its last snapshot, use 'rapidity resume DIR'"

static const struct {
    const char *place; /* or how it begins */
    const char *words, *advice;
} table[] = {
    {"command", "restart continue -r -restart --restart -h5restart", MEAN("resume") " It restarts a run"},
    {"command", "-i start", MEAN("run")},
    {"option", "-r -restart --restart -h5restart --resume --continue", RESTART},

    {"state", "density dens den d", MEAN("rho")},
    {"state", "pressure press pres prs pgas", MEAN("p")},
    {"state", "tr1 trc r0 scalar", MEAN("tracer")},
    {"state", "bx by bz bx1 bx2 bx3 b1 b2 b3 bcc1 bcc2 bcc3", "there are no magnetic fields"},
    {"state", "lorentz lorentz_factor gamma w",
     "give the velocity vx, vy, vz or the four-velocity ux, uy, uz"},

    {"key", "nx3 n3", MEAN("grid.nz") " A 3D grid is Cartesian; in cylindrical geometry y is z"},
    {"key", "x3 x3min x3max x3_grid grid.zmin grid.zmax grid.z_min grid.z_max",
     MEAN("grid.z") " A 3D grid is Cartesian; in cylindrical geometry y is z"},
    {"key", "x3_beg ix3_bc inner_x3", MEAN("boundary.z_min")},
    {"key", "x3_end ox3_bc outer_x3", MEAN("boundary.z_max")},
    {"key", "phi nphi phi_min phi_max",
     "there is no azimuthal axis: curved grids are axisymmetric, and a 3D grid is Cartesian"},
    {"key", "mesh domain", MEAN("grid")},
    {"key", "coord coords coordinates", MEAN("grid.geometry")},
    {"key", "nx1 n1 nr", MEAN("grid.nx")},
    {"key", "nx2 n2 ntheta", MEAN("grid.ny")},
    {"key",
     "r x1 x1min x1max grid.xmin grid.xmax grid.x_min grid.x_max grid.rmin grid.rmax grid.r_min grid.r_max",
     MEAN("grid.x") " It is a range, such as {0, 1}"},
    {"key", "theta x2 x2min x2max grid.ymin grid.ymax grid.y_min grid.y_max grid.theta_min grid.theta_max",
     MEAN("grid.y") " It is a range, such as {0, 1}"},
    {"key", "x1_grid", "give the range as grid.x and the number of cells as grid.nx"},
    {"key", "x2_grid", "give the range as grid.y and the number of cells as grid.ny"},
    {"key", "bc bcs boundaries boundary_conditions", MEAN("boundary")},
    {"key", "x1_beg ix1_bc inner_x1 rmin r_min boundary.left boundary.inner", MEAN("boundary.x_min")},
    {"key", "x1_end ox1_bc outer_x1 rmax r_max boundary.right boundary.outer", MEAN("boundary.x_max")},
    {"key", "x2_beg ix2_bc inner_x2 theta_min boundary.bottom", MEAN("boundary.y_min")},
    {"key", "x2_end ox2_bc outer_x2 theta_max boundary.top", MEAN("boundary.y_max")},
    {"key", "hydro fluid", MEAN("gas")},
    {"key", "equation_of_state", MEAN("gas.eos")},
    {"key", "g_gamma adiabatic_index", MEAN("gas.gamma")},
    {"key", "tlim tstop tmax tend tfinal t_stop t_max t_end t_final time.end", MEAN("time.stop")},
    {"key", "tstart t_start start_time t0", MEAN("time.start")},
    {"key", "cfl_number courant", MEAN("time.cfl")},
    {"key", "nlim maxsteps nsteps", MEAN("time.max_steps")},
    {"key", "first_dt time.dt", "the time step follows from the Courant number, time.cfl"},
    {"key", "solver riemann_solver flux reconstruction xorder", MEAN("scheme.name")},
    {"key", "output1 outputs", MEAN("output")},
    {"key", "output.dt output1.dt output.interval dbl", MEAN("output.every")},
    {"key", "frame movie movies", MEAN("frames")},
    {"key", "frames.dt frames.interval", MEAN("frames.every")},
    {"key", "frames.variable frames.variables frames.vars output.fields output.variables",
     MEAN("frames.fields")},
    {"key", "problem pgen init initial_conditions", MEAN("initial")},
    {"key", "ntracer nscalars", "a run has a passive tracer if its states give 'tracer'"},
    {"key", "restart checkpoint rst", RESTART},

    {"grid.geometry", "axisymmetric axisymmetry axisym rz r_z",
     MEAN("cylindrical") " There x is r and y is z"},
    {"grid.geometry", "spherical_polar", MEAN("spherical")},
    {"grid.geometry", "minkowski planar slab", MEAN("cartesian")},
    {"grid.geometry", "polar",
     "there is no (r, phi) grid; 'cylindrical' is (r, z), and 'spherical' has r as x"},
    {"gas.eos", "taub tm mathews", MEAN("taub-mathews")},
    {"gas.eos", "rc ryu_chattopadhyay", MEAN("ryu")},
    {"gas.eos", "adiabatic gamma gamma_law polytropic", MEAN("ideal")},
    {"boundary.", "reflective reflecting wall axisymmetric eqtsymmetric axis polar symmetric",
     MEAN("reflect")},
    {"boundary.", "open free transmissive zero_gradient", MEAN("outflow")},
    {"boundary.", "userdef user inflow dirichlet",
     "for a boundary condition of your own, give a state or a function of (x, y)"},
    {"frames.fields", "density dens den", MEAN("rho")},
    {"frames.fields", "pressure press pres prs pgas", MEAN("p")},
    {"frames.fields", "lorentz_factor gamma w", MEAN("lorentz")},
    {"frames.fields", "t temp theta", MEAN("temperature")},
    {"scheme.name", "hll hlle hllc llf tvdlf two_shock plm ppm linear parabolic",
     "the schemes are finite differences: char, comp, h1, h2, h3, and sharp, which has an HLLC flux"},
};

/* Whether `typed` is one of the words, in any letter case, and with '-' or ' ' for '_'. */
static bool is_among(const char *typed, const char *words) {
    while (*words) {
        const size_t length = strcspn(words, " ");
        size_t n = 0;
        while (n < length && (letter_lower(typed[n]) == words[n] ||
                              (words[n] == '_' && (typed[n] == '-' || typed[n] == ' '))))
            n++;
        if (n == length && !typed[n])
            return true;
        words += length + (words[length] == ' ');
    }
    return false;
}

const char *foreign_advice(const char *place, const char *typed) {
    for (size_t n = 0; n < sizeof table / sizeof table[0]; n++)
        if (strncmp(place, table[n].place, strlen(table[n].place)) == 0 && is_among(typed, table[n].words))
            return table[n].advice;
    return NULL;
}

const char *foreign_key_advice(const char *name) {
    const char *advice = foreign_advice("key", name), *dot = strrchr(name, '.');
    return advice || !dot ? advice : foreign_advice("key", dot + 1);
}
