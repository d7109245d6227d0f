/* Finds and words what a run cannot be trusted for. */
#include "solver/warnings.h"

#include "solver/fields.h"
#include "solver/precision.h"
#include "support/error.h"
#include "team/team.h"

/* A uniform stream of this Mach number loses a hundredth of its density at the origin. */
static const double LEAST_CROSSING_MACH = 0.05;

void warn_of_state(rap_error warnings[WARNINGS], const Plan *plan, const StepReport *report, double time) {
    const double untrusted = reduced_total(report, TOTAL_UNTRUSTED) / reduced_total(report, ENERGY);
    if (untrusted > 0.01 && !warnings[WARNING_SINGLE].message[0])
        error_write(&warnings[WARNING_SINGLE],
                    "at t = %g gas that holds %.0f%% of the energy E - D is too cold for its speed for "
                    "single precision, whose "
                    "pressure there may be wrong by more than a few percent; " USE_DOUBLE,
                    time, 100 * untrusted);
    if (!plan->method.single && report->peaks[PEAK_BEYOND_PRECISION] > 0 &&
        !warnings[WARNING_PRESSURE].message[0])
        error_write(
            &warnings[WARNING_PRESSURE],
            "at t = %g some gas has a pressure under %.0e of its energy density E - D, which leaves it "
            "fewer than three digits; that is harmless only where the pressure does not matter",
            time, LEAST_PRESSURE_SHARE);
    if (sqrt(report->peaks[PEAK_ORIGIN_CROSSING]) > LEAST_CROSSING_MACH &&
        !warnings[WARNING_ORIGIN].message[0])
        error_write(&warnings[WARNING_ORIGIN],
                    "at t = %g gas streams across the origin of the r-theta grid, which acts as an obstacle "
                    "and leaves a wake; a cylindrical (r-z) grid has no such point",
                    time);
}

/* Sets the four-velocity of a first ghost cell, 0 where it is a copy. False if that is not known. */
static bool ghost_four_velocity(const BoundaryCells *cells, int64_t entry, int64_t slot, double u[AXES]) {
    u[0] = u[1] = u[2] = 0;
    if (cells->kind[entry] == RAP_FIXED) {
        const Cell cell = cell_get(cells->planes, entry);
        for (int axis = 0; axis < AXES; axis++)
            u[axis] = cell.U.of[MOMENTUM_X + axis] / sqrt(cell_rest_enthalpy_squared(cell));
    }
    if (cells->kind[entry] != RAP_DRIVEN || slot < 0)
        return cells->kind[entry] != RAP_DRIVEN;
    const int64_t at = slot * cells->varying + cells->place[entry];
    for (int axis = 0; axis < AXES && cells->sample_kind[at] == RAP_FIXED && cells->samples[SAMPLE_UX + axis];
         axis++)
        u[axis] = cells->samples[SAMPLE_UX + axis][at];
    return true;
}

bool sides_hold_beam(const Plan *plan, const BoundaryCells sides[SIDES], int64_t slot) {
    if (plan->method.dimensions == 1 || plan->method.scheme == SCHEME_SHARP)
        return false;
    double most[SIDES][2]; /* of the four-velocity inwards, and of minus its length */
    for (int side = 0; side < SIDES; side++) {
        const BoundaryCells *cells = &sides[side];
        most[side][0] = most[side][1] = -INFINITY;
        for (int64_t entry = 0; cells->kind && (slot < 0 || cells->place) && entry < cells->length; entry++) {
            double u[AXES];
            if (!ghost_four_velocity(cells, entry, slot, u))
                continue;
            most[side][0] = larger(side % 2 ? -u[side / 2] : u[side / 2], most[side][0]);
            most[side][1] = larger(-sqrt(length_squared(u)), most[side][1]);
        }
    }
    team_max(plan->options.team, most[0], 2 * SIDES);
    for (int side = 0; side < SIDES; side++)
        if (most[side][0] > 1.73 && -most[side][1] < most[side][0] / 2)
            return true;
    return false;
}

void warn_of_beam(rap_error warnings[WARNINGS], const Plan *plan) {
    if (plan->method.scheme != SCHEME_SHARP && !warnings[WARNING_BEAM].message[0])
        error_write(&warnings[WARNING_BEAM],
                    "a relativistic beam enters, which every scheme but sharp erodes, and can speed up "
                    "beyond h W; set scheme.name = \"sharp\"");
}
