/* Chooses between the precisions, and finds the unit of density of a run in single. */
#include "solver/precision.h"

#include "solver/fields.h"
#include "support/error.h"
#include "team/team.h"

/* Of the densities that are squared, so that their squares fit a float with room to spare. */
static const double WIDEST_SPAN = 0x1p100;
/* Of p / D. Beyond this, the powers of D that a real gas needs underflow. */
static const double HOTTEST = 0x1p40;

Variant variant_of(const Plan *plan) {
    static const Backend *const reference[] = {ALL_VARIANTS(&reference_backend)},
                                *const cpu[] = {ALL_VARIANTS(&cpu_backend)},
                                *const cuda[] = {ALL_VARIANTS(&cuda_backend)};
    static const StartMeasures *const measures[] = {ALL_VARIANTS(&start_measures)};
    const int n = 2 * plan->method.single + plan->method.momenta - 2;
    return (Variant){reference[n], cpu[n], cuda[n], measures[n]};
}

static double least_squared_density(Cell cell) {
    return sqrt(cell.U.of[MASS] * cell.p);
}

static bool beyond_floats(double ratio) {
    return !(ratio <= LARGEST_SINGLE_ENERGY && ratio >= 1 / LARGEST_SINGLE_ENERGY);
}

rap_status precision_check_cell(const Plan *plan, Cell cell, double tracer, rap_error *why) {
    if (!plan->method.single)
        return RAP_OK;
    const double E = total_energy(cell.U), unit = plan->method.unit;
    if (!heat_share_above(cell.U, LEAST_HEAT_SHARE))
        return FAIL(why, RAP_BAD_INPUT,
                    "single precision would lose its pressure: its heat is a share of %.1e, and the least is "
                    "%.1e; " USE_DOUBLE,
                    fmax(thermal_invariant(cell.U), 0) / (2 * cell.U.of[ENERGY] * E), LEAST_HEAT_SHARE);
    if (!heat_is_kept(&plan->method, cell.U, LEAST_HEAT_SHARE))
        return FAIL(why, RAP_BAD_INPUT,
                    "under comp and h1, single precision would lose the pressure of gas this cold; choose "
                    "another scheme, or " USE_DOUBLE);
    const double theta = cell.p / cell.U.of[MASS];
    if (beyond_floats(theta) || theta > HOTTEST || fabs(tracer) > LARGEST_SINGLE_ENERGY)
        return FAIL(why, RAP_BAD_INPUT,
                    "its p / rho or its tracer is beyond the range of single precision; " USE_DOUBLE);
    if (unit > 0 && (beyond_floats(E / unit) || beyond_floats(least_squared_density(cell) / unit)))
        return FAIL(why, RAP_BAD_INPUT,
                    "its density is too far from the initial ones for single precision; " USE_DOUBLE);
    return RAP_OK;
}

/* The largest values over cells. */
enum { MINUS_D, MINUS_LEAST, ENERGY_DENSITY, EXTREMES };

static void reach(double most[EXTREMES], Cell cell) {
    most[MINUS_LEAST] = fmax(-least_squared_density(cell), most[MINUS_LEAST]);
    most[ENERGY_DENSITY] = fmax(total_energy(cell.U), most[ENERGY_DENSITY]);
}

/* Gives how many cells of the block have lost their pressure to a float. */
static double survey(const Plan *plan, const StartState *start, double most[EXTREMES]) {
    double lost = 0;
    for (int64_t at = 0; at < plan_block_cells(plan); at++) {
        const Cell cell = cell_get(start->planes, at);
        most[MINUS_D] = fmax(-cell.U.of[MASS], most[MINUS_D]);
        reach(most, cell);
        lost += !heat_is_kept(&plan->method, cell.U, LEAST_HEAT_SHARE);
    }
    for (const BoundaryCells *cells = start->sides; cells < start->sides + SIDES; cells++)
        for (int64_t at = 0; cells->kind && at < GHOSTS * cells->length; at++)
            if (cells->kind[at] == RAP_FIXED)
                reach(most, cell_get(cells->planes, at));
    return lost;
}

/* A restart from double precision may hold a few cells that an initial state may not. */
rap_status precision_find_units(const Plan *plan, StartState *start, rap_error *error) {
    const bool single = plan->method.single, needs_vacuum = start->vacuum == 0 && plan->method.curved[0],
               needs_unit = single && start->unit == 0;
    if (!needs_vacuum && !needs_unit)
        return RAP_OK;
    double most[EXTREMES] = {-INFINITY, -INFINITY, 0}, lost = survey(plan, start, most);
    team_max(plan->options.team, most, EXTREMES);
    team_sum(plan->options.team, &lost, 1);
    if (needs_vacuum) /* not below where a product of five densities would vanish */
        start->vacuum = fmax(-most[MINUS_D] * VACUUM_SHARE(single), single ? 0 : 1e-58);
    if (!needs_unit)
        return RAP_OK;
    const double refill = plan->method.curved[0] ? start->vacuum * sqrt(REFILL_HEAT / 4) : INFINITY;
    const double least = fmin(-most[MINUS_LEAST], refill), largest = most[ENERGY_DENSITY];
    if (lost > 0.01 * (double)plan_cells(plan))
        return FAIL(error, RAP_BAD_INPUT,
                    "single precision would lose the pressure of %.0f%% of the cells, which are too cold for "
                    "their speed; " USE_DOUBLE,
                    100 * lost / (double)plan_cells(plan));
    if (!(largest <= WIDEST_SPAN * least))
        return FAIL(
            error, RAP_BAD_INPUT,
            "the densities and pressures span %.0f decades%s, and single precision holds 30; " USE_DOUBLE,
            log10(largest / least),
            least == refill ? ", with the room that a curved grid needs for vacuum" : "");
    const double *range = start->tracer_range, spread = range[1] - range[0];
    if (spread > 0 && spread < fmax(0x1p-10 * fmax(fabs(range[0]), fabs(range[1])), 0x1p-40))
        return FAIL(error, RAP_BAD_INPUT,
                    "single precision cannot resolve a tracer from %.9g to %.9g; let it run from 0 to 1, "
                    "or " USE_DOUBLE,
                    range[0], range[1]);
    start->unit = ldexp(1, (int)floor((ilogb(least) + ilogb(largest)) / 2.0));
    return RAP_OK;
}
