/* Gravity and injection. With g = -grad(Phi),
 *
 *     dm/dt gains (E + p) g,     dE/dt gains m . g,     and dU/dt gains f(t) q(x) U_s(x)
 *
 * Gravity in this form keeps the entropy, and h W exp(Phi) along steady streamlines. A sum of admissible
 * states is admissible, so injection needs no safeguard. */
#ifndef RAPIDITY_PHYSICS_SOURCES_H
#define RAPIDITY_PHYSICS_SOURCES_H

#include "physics/cell.h"
#include "physics/method.h"

/* Whether a vector from `at` on may hold cells of the table. Outside its box it then reads zeros. */
INLINE bool source_covers(const SourceTable *table, Index at) {
    return at.i > table->first.i - SOURCE_MARGIN && at.i < table->end.i && at.j >= table->first.j &&
           at.j < table->end.j && at.k >= table->first.k && at.k < table->end.k;
}

INLINE int64_t source_index(const SourceTable *table, int plane, Index at) {
    const int64_t row = (at.k - table->first.k) * (table->end.j - table->first.j) + (at.j - table->first.j);
    return plane * table->size + row * table->pitch + SOURCE_MARGIN + (at.i - table->first.i);
}

INLINE scalar *source_at(const SourceTable *table, int plane, Index at) {
    return (scalar *)table->values + source_index(table, plane, at);
}

/* What gravity adds to each momentum in a forward-Euler step. */
typedef struct {
    real of[MOMENTA];
} Push;

INLINE Push gravity_push(const Method *method, const Stage *stage, Cell cell, Index at) {
    const real inertia = stage->dt * cell_enthalpy_density(cell);
    Push push;
    UNROLLED for (int k = 0; k < MOMENTA; k++) {
        push.of[k] = inertia * load(source_at(&method->gravity, GRAVITY_PULL + k, at));
    }
    return push;
}

/* What it adds to E. The forward-Euler form takes heat from the gas that it speeds up, which cold gas cannot
 * bear. So a cell's share `first_order` gains what keeps E^2 - m^2 of `euler`, its state before the push. */
INLINE real gravity_work(Cell cell, Conserved euler, Push push, real first_order) {
    real terms[MOMENTA];
    UNROLLED for (int k = 0; k < MOMENTA; k++) {
        terms[k] = cell.U.of[MOMENTUM_X + k] * push.of[k];
    }
    const real work = axes_sum(MOMENTA, terms) * cell_per_enthalpy(cell);
    const mask lowered = positive(first_order);
    if (!any_lane(lowered))
        return work;
    UNROLLED for (int k = 0; k < MOMENTA; k++) {
        terms[k] = FUSED(2, euler.of[MOMENTUM_X + k], push.of[k]) * push.of[k];
    }
    const real growth = axes_sum(MOMENTA, terms), E = total_energy(euler),
               rigid = growth / (E + root(FUSED(E, E, growth)));
    return pick(lowered, FUSED(1 - first_order, work - rigid, rigid), work);
}

/* Of component c, in a forward-Euler step, in a cell that the table covers. */
INLINE real injected(const Method *method, const Stage *stage, int c, Index at) {
    return stage->injected * load(source_at(&method->injection, INJECTION_RATE + c, at));
}

INLINE Conserved conserved_fed(const Method *method, const Stage *stage, Conserved U, Index at) {
    const mask fed = positive(injected(method, stage, MASS, at));
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        U.of[c] = pick(fed, U.of[c] + injected(method, stage, c, at), U.of[c]);
    }
    return U;
}

#endif
