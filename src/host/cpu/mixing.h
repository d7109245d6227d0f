/* The tracer is moved only where it varies. Elsewhere its cells stay as they are in all three states, and its
 * planes are never written: no mass seems to cross those faces, so that their X does not count.
 *
 * The map is like that of quiet gas, but reaches a cell further: a cell also needs its neighbours' budgets.
 */
#ifndef RAPIDITY_CPU_MIXING_H
#define RAPIDITY_CPU_MIXING_H

#include "cpu/quiet.h"

enum { MIXING_REACH = GHOSTS + 1 };

#define mixing_create VARIANT(mixing_create)

/* Looks at the present state, if it has a tracer. False without memory; `awake` is to be freed in any case.
 */
bool mixing_create(Mesh *mesh, Quiet *mixing);

/* The block of a cell, or for the last faces of an axis that of the cell below them. */
static inline const uint8_t *mixing_block(const Quiet *mixing, Index at) {
    const int64_t j = at.j / QUIET_ROWS, k = MOMENTA == 3 ? at.k / QUIET_ROWS : 0;
    const Index block = {at.i / QUIET_COLUMNS, j - (j == mixing->extent.j), k - (k == mixing->extent.k)};
    return mixing->awake + cell_number(mixing->extent, block);
}

#endif
