// A block's part of a stage's speeds, peaks and totals.
#ifndef RAPIDITY_DEVICE_REDUCTIONS_H
#define RAPIDITY_DEVICE_REDUCTIONS_H

#include "device/fields.h"
#include "physics/shortcuts.h"

DEVICE Word to_bits(double value) {
    return static_cast<Word>(__double_as_longlong(value));
}

DEVICE double from_bits(Word bits) {
    return __longlong_as_double(static_cast<long long>(bits));
}

// These give every lane the warp's result.
DEVICE double warp_sum(double value) {
    UNROLLED for (int flip = WARP / 2; flip > 0; flip /= 2) {
        value += __shfl_xor_sync(WHOLE_WARP, value, flip);
    }
    return value;
}

DEVICE Word warp_max(Word value) {
    UNROLLED for (int flip = WARP / 2; flip > 0; flip /= 2) {
        const Word other = __shfl_xor_sync(WHOLE_WARP, value, flip);
        value = other > value ? other : value;
    }
    return value;
}

// The sums of eight values at once, in 9 additions instead of 40: lanes 4 k to 4 k + 3 get that of value k.
DEVICE double warp_sums(double (&values)[8]) {
    UNROLLED for (int level = 0; level < 3; level++) {
        const int half = 4 >> level;
        const bool upper = thread_lane() & 4 * half;
        UNROLLED for (int k = 0; k < half; k++) {
            const double low = values[k], high = values[k + half];
            values[k] = (upper ? high : low) + __shfl_xor_sync(WHOLE_WARP, upper ? low : high, 4 * half);
        }
    }
    const double sum = values[0] + __shfl_xor_sync(WHOLE_WARP, values[0], 2);
    return sum + __shfl_xor_sync(WHOLE_WARP, sum, 1);
}

// By all lanes of a warp.
DEVICE void add_sum(double total[2], Sum own) {
    const Sum sum = {warp_sum(own.coarse), warp_sum(own.fine)};
    if (thread_lane() == 0) {
        atomicAdd(&total[0], sum.coarse);
        atomicAdd(&total[1], sum.fine);
    }
}

// In shared memory, while a block goes from tile to tile. Each warp has its own results, which only its first
// lane touches.
struct BlockReductions {
    struct {
        Word speed[2], peaks[PEAKS];
        Sum sums[CELL_TOTALS];
    } warps[BLOCK / WARP];
    Cell first; // of the tile
};

DEVICE void reductions_begin(BlockReductions &block) {
    if (thread_lane() == 0)
        block.warps[thread_in_block() / WARP] = {};
}

// By all lanes. The warp votes, and mostly finds that no lane has anything new.
DEVICE void raise_to(Word &most, double value) {
    const Word known = __shfl_sync(WHOLE_WARP, thread_lane() == 0 ? most : Word{0}, 0),
               bits = value > 0 ? to_bits(value) : 0;
    if (!__ballot_sync(WHOLE_WARP, bits > known))
        return;
    const Word largest = warp_max(bits);
    if (thread_lane() == 0)
        most = largest;
}

DEVICE bool same_bits(Cell a, Cell b) {
    Word different = to_bits(a.p) ^ to_bits(b.p);
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        different |= to_bits(a.U.of[c]) ^ to_bits(b.U.of[c]);
    }
    return !different;
}

// By all threads of the block, with a barrier before the next call. Cells slower than `floor` may be passed
// over. Uniform gas often holds the fastest wave, so a cell that equals the tile's first leaves the maxima to
// that one.
DEVICE void reductions_add(const Fields &fields, const Method &method, BlockReductions &block, Place place,
                           Cell cell, const double floor[2]) {
    const Stage &stage = fields.control->stage;
    if (!stage_needs_speeds(&method, &stage))
        return;
    auto &own = block.warps[thread_in_block() / WARP];
    if (thread_in_block() == 0)
        block.first = cell;
    __syncthreads();
    const bool distinct = place.inside && (thread_in_block() == 0 || !same_bits(cell, block.first));
    if (__ballot_sync(WHOLE_WARP, distinct)) {
        const SpeedTerms terms = speed_terms(method.gas, cell);
        UNROLLED for (int axis = 0; axis < 2; axis++) {
            const bool fast =
                distinct && axis < method.dimensions &&
                !surely_slower(terms, magnitude(cell.U.of[MOMENTUM_X + axis]), speed_with_room(floor[axis]));
            if (__ballot_sync(WHOLE_WARP, fast))
                raise_to(own.speed[axis], fast ? cell_speed(method.gas, cell_turn(cell, axis)) : 0);
        }
    }
    if (stage.index < STAGES - 1)
        return;
    UNROLLED for (int k = 0; k < PEAKS; k++) {
        const bool counts = peak_is_curved(k) ? place.inside && method.curved[0] : distinct;
        if (__ballot_sync(WHOLE_WARP, counts))
            raise_to(own.peaks[k], counts ? peak_term(&method, k, cell, place.i, place.j) : 0);
    }
    const double volume = place.inside ? cell_volume(&method, place.i, place.j) : 0;
    const auto term_of = [&](int k) {
        return sum_add({}, fields.control->orders.request.bins[k],
                       place.inside ? total_term(&method, k, cell.U, 0, volume) : 0);
    };
    const auto count_of = [&](int k) {
        const bool counts = place.inside && total_term(&method, k, cell.U, 0, volume) > 0;
        return Sum{static_cast<double>(__popc(__ballot_sync(WHOLE_WARP, counts))), 0};
    };
    double parts[2 * COMPONENTS];
    UNROLLED for (int k = 0, part = 0; k < COMPONENTS; k++) {
        const Sum term = term_of(k);
        parts[part++] = term.coarse;
        parts[part++] = term.fine;
    }
    const double sums = warp_sums(parts);
    UNROLLED for (int k = 0; k < CELL_TOTALS; k++) {
        if (k == TOTAL_TRACER || (k == TOTAL_VACUUM && !method.curved[0]))
            continue;
        const Sum sum = k < COMPONENTS ? Sum{__shfl_sync(WHOLE_WARP, sums, 8 * k),
                                             __shfl_sync(WHOLE_WARP, sums, 8 * k + 4)}
                                       : count_of(k);
        if (thread_lane() == 0)
            own.sums[k] = {own.sums[k].coarse + sum.coarse, own.sums[k].fine + sum.fine};
    }
}

DEVICE void reductions_end(const Stage &stage, const BlockReductions &block, Reduced &all) {
    if (thread_lane() > 0)
        return;
    const auto &own = block.warps[thread_in_block() / WARP];
    for (int axis = 0; axis < 2; axis++)
        atomicMax(&all.speed[axis], own.speed[axis]);
    if (stage.index < STAGES - 1)
        return;
    for (int k = 0; k < PEAKS; k++)
        atomicMax(&all.peaks[k], own.peaks[k]);
    for (int k = 0; k < CELL_TOTALS; k++) {
        atomicAdd(&all.sums[k][0], own.sums[k].coarse);
        atomicAdd(&all.sums[k][1], own.sums[k].fine);
    }
}

// Whether what the first pass has folded into its update holds for the stage.
DEVICE bool folded_reductions_hold(const Fields &fields) {
    const Control *control = fields.control;
    const Word *speed = control->counters.folded.speed;
    return control->pass == 0 && (!stage_needs_speeds(&fields.method, &control->stage) ||
                                  (from_bits(speed[0]) >= control->speed_floor[0] &&
                                   from_bits(speed[1]) >= control->speed_floor[1]));
}

#endif
