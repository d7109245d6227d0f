// A block's part of a stage's speeds, peaks and totals.
#ifndef RAPIDITY_DEVICE_REDUCTIONS_H
#define RAPIDITY_DEVICE_REDUCTIONS_H

#include "device/fields.h"
#include "physics/shortcuts.h"

// Of a number that is not negative.
DEVICE Word to_bits(scalar value) {
    return static_cast<Word>(bits_of(value));
}

DEVICE scalar from_bits(Word bits) {
    return real_of_bits(static_cast<scalar_bits>(bits));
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

enum { JOINT_SUMS = 4 }; // the first totals, whose parts `warp_sums` takes at once

// In shared memory, while a block goes from tile to tile. Each warp has its own results, which only its first
// lane touches.
struct WarpReductions {
    Word speed[MOMENTA], peaks[PEAKS];
    Sum sums[CELL_SUMS - JOINT_SUMS];
    Word counts[CELL_TOTALS - CELL_SUMS];
};

struct BlockReductions {
    WarpReductions warps[BLOCK / WARP];
    double parts[BLOCK / 4]; // of the joint sums: each belongs to the first of four threads
};

DEVICE void reductions_begin(BlockReductions &block) {
    if (thread_lane() == 0)
        block.warps[thread_in_block() / WARP] = {};
    if (thread_in_block() % 4 == 0)
        block.parts[thread_in_block() / 4] = 0;
}

// By all lanes. The warp votes, and mostly finds that no lane has anything new.
DEVICE void raise_to(Word &most, scalar value) {
    const Word known = __shfl_sync(WHOLE_WARP, thread_lane() == 0 ? most : Word{0}, 0),
               bits = value > 0 ? to_bits(value) : 0;
    if (!__ballot_sync(WHOLE_WARP, bits > known))
        return;
    const Word largest = warp_max(bits);
    if (thread_lane() == 0)
        most = largest;
}

// By all lanes. The tracer's total comes later.
DEVICE void totals_add(const Fields &fields, const Method &method, BlockReductions &block, Place place,
                       Conserved U) {
    WarpReductions &own = block.warps[thread_in_block() / WARP];
    const double volume = place.inside ? cell_volume(&method, place) : 0;
    const auto density_of = [&](int k) { return place.inside ? total_density(&method, k, U, 0) : 0; };
    const auto term_of = [&](int k) {
        // To add to -0 takes no instruction.
        return sum_add({-0.0, -0.0}, fields.control->orders.request.bins[k], widened(density_of(k)) * volume);
    };
    double parts[2 * JOINT_SUMS];
    UNROLLED for (int k = 0, part = 0; k < JOINT_SUMS; k++) {
        const Sum term = term_of(k);
        parts[part++] = term.coarse;
        parts[part++] = term.fine;
    }
    const double sums = warp_sums(parts);
    if (thread_in_block() % 4 == 0)
        block.parts[thread_in_block() / 4] += sums;
    [[maybe_unused]] const auto add_alone = [&](int k) {
        const Sum term = term_of(k);
        const Sum sum = {warp_sum(term.coarse), warp_sum(term.fine)};
        Sum &total = own.sums[k - JOINT_SUMS];
        if (thread_lane() == 0)
            total = {total.coarse + sum.coarse, total.fine + sum.fine};
    };
    if (MOMENTA == 3)
        add_alone(MOMENTUM_Z);
    if (SINGLE && __ballot_sync(WHOLE_WARP, density_of(TOTAL_UNTRUSTED) != 0))
        add_alone(TOTAL_UNTRUSTED);
    UNROLLED for (int k = CELL_SUMS; k < CELL_TOTALS; k++) {
        if (k == TOTAL_VACUUM && !axis_is_curved(&method, 0))
            continue;
        const unsigned counted = __ballot_sync(WHOLE_WARP, place.inside && total_counts(&method, k, U));
        if (counted && thread_lane() == 0)
            own.counts[k - CELL_SUMS] += static_cast<Word>(__popc(counted));
    }
}

// By all lanes. Cells slower than `floor` may be passed over. Uniform gas often holds the fastest wave, so a
// cell that is not `distinct` leaves the maxima to another that equals it.
DEVICE void reductions_add(const Fields &fields, const Method &method, BlockReductions &block, Place place,
                           Cell cell, bool distinct, const scalar floor[AXES]) {
    const Stage &stage = fields.control->stage;
    if (!stage_needs_speeds(&method, &stage))
        return;
    auto &own = block.warps[thread_in_block() / WARP];
    if (__ballot_sync(WHOLE_WARP, distinct)) {
        const SpeedTerms terms = speed_terms(method.gas, cell);
        UNROLLED for (int axis = 0; axis < MOMENTA; axis++) {
            const bool fast = distinct && axis < method.dimensions &&
                              !surely_slower_along(terms, axis, speed_with_room(floor[axis]));
            if (__ballot_sync(WHOLE_WARP, fast))
                raise_to(own.speed[axis], fast ? cell_speed(method.gas, cell_turn(cell, axis)) : 0);
        }
    }
    if (stage.index < STAGES - 1)
        return;
    UNROLLED for (int k = 0; k < PEAKS; k++) {
        const bool counts = peak_is_curved(k) ? place.inside && axis_is_curved(&method, 0) : distinct;
        if (__ballot_sync(WHOLE_WARP, counts))
            raise_to(own.peaks[k], counts ? peak_term(&method, k, cell, place) : 0);
    }
    totals_add(fields, method, block, place, cell.U);
}

DEVICE void reductions_end(const Stage &stage, const BlockReductions &block, Reduced &all) {
    if (stage.index == STAGES - 1 && thread_lane() % 4 == 0)
        atomicAdd(&all.sums[thread_lane() / 8][thread_lane() / 4 % 2], block.parts[thread_in_block() / 4]);
    if (thread_lane() > 0)
        return;
    const auto &own = block.warps[thread_in_block() / WARP];
    for (int axis = 0; axis < MOMENTA; axis++)
        atomicMax(&all.speed[axis], own.speed[axis]);
    if (stage.index < STAGES - 1)
        return;
    for (int k = 0; k < PEAKS; k++)
        atomicMax(&all.peaks[k], own.peaks[k]);
    for (int k = CELL_SUMS; k < CELL_TOTALS; k++)
        if (own.counts[k - CELL_SUMS])
            atomicAdd(&all.sums[k][0], static_cast<double>(own.counts[k - CELL_SUMS]));
    for (int k = JOINT_SUMS; k < CELL_SUMS; k++) {
        atomicAdd(&all.sums[k][0], own.sums[k - JOINT_SUMS].coarse);
        atomicAdd(&all.sums[k][1], own.sums[k - JOINT_SUMS].fine);
    }
}

// Whether what the first pass has folded into its update holds for the stage.
DEVICE bool folded_reductions_hold(const Fields &fields) {
    const Control *control = fields.control;
    bool slowed = false;
    UNROLLED for (int axis = 0; axis < MOMENTA; axis++) {
        slowed = slowed || from_bits(control->counters.folded.speed[axis]) < control->speed_floor[axis];
    }
    return control->pass == 0 && !(slowed && stage_needs_speeds(&fields.method, &control->stage));
}

#endif
