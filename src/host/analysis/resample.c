/* Finds the points on either side of a position, and weighs their states. */
#include "analysis/resample.h"

Bracket resample_bracket(const double *points, int64_t count, double period, double at) {
    int64_t low = 0, high = count - 1;
    if (period > 0 && (at < points[low] || at > points[high])) {
        const double beyond = (at < points[low] ? at + period : at) - points[high];
        return (Bracket){{high, low}, beyond / (points[low] + period - points[high])};
    }
    if (at < points[low])
        high = low;
    else if (at >= points[high])
        low = high;
    while (high - low > 1) {
        const int64_t middle = low + (high - low) / 2;
        if (points[middle] <= at)
            low = middle;
        else
            high = middle;
    }
    if (low == high || at == points[low])
        return (Bracket){{low, low}, 0};
    return (Bracket){{low, high}, (at - points[low]) / (points[high] - points[low])};
}

rap_state resample_state(rap_state a, rap_state b, double weight) {
    return (rap_state){.rho = resample_value(a.rho, b.rho, weight),
                       .p = resample_value(a.p, b.p, weight),
                       .ux = resample_value(a.ux, b.ux, weight),
                       .uy = resample_value(a.uy, b.uy, weight),
                       .tracer = resample_value(a.tracer, b.tracer, weight),
                       .uz = resample_value(a.uz, b.uz, weight)};
}
