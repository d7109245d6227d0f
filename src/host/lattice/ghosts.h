/* The ghost cells of a lattice. Corners are never read. */
#ifndef RAPIDITY_LATTICE_GHOSTS_H
#define RAPIDITY_LATTICE_GHOSTS_H

#include "lattice/lattice.h"

size_t ghosts_buffer_bytes(const Plan *plan);

/* Fills a state's ghost cells. Those that belong to other ranks are under way until `ghosts_end`. */
void ghosts_begin(Lattice *lattice, const Planes *state);
void ghosts_end(Lattice *lattice, const Planes *state);

/* The first ghost cells' marks, across periodic sides and ranks' borders. */
void ghosts_of_marks(Lattice *lattice);

/* The first ghost cells' tracer budgets. */
void ghosts_of_budgets(Lattice *lattice, const Planes *state);

#endif
