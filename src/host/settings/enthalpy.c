/* Inverts a gas's enthalpy. */
#include "settings/enthalpy.h"

#include "physics/eos.h"
#include "support/error.h"
#include "support/numbers.h"

#include <float.h>
#include <math.h>

enum { MOST_STEPS = 50 };

/* Newton's method on h - 1, which keeps its digits in cold gas. */
rap_status enthalpy_to_pressure(const rap_settings *settings, double rho, double h, double *p,
                                rap_error *error) {
    if (!(h > 1 && isfinite(h)))
        return FAIL(
            error, RAP_BAD_INPUT,
            "h is %s, but the specific enthalpy includes the rest mass, so it must be above 1, and finite",
            number_text(h).text);
    const Gas gas = gas_make(gas_find(settings->gas.eos), settings->gas.gamma);
    double theta = 0;
    for (int step = 0; step < MOST_STEPS; step++) {
        const Enthalpy enthalpy = gas_enthalpy(gas, theta);
        const double change = (h - 1 - enthalpy.excess) / enthalpy.slope;
        if (fabs(change) <= 2 * DBL_EPSILON * theta)
            break;
        theta += change;
    }
    *p = rho * theta;
    return RAP_OK;
}
