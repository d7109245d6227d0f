/* The mathematics that a case sees. */
#ifndef RAPIDITY_CASE_MATHS_H
#define RAPIDITY_CASE_MATHS_H

#include "case/sandbox.h"

/* Pushes the table `math`. */
void maths_push(lua_State *lua);

/* Starts the random numbers of one cell. They depend on the seed and the cell alone, and so not on the order
 * in which cells are visited or on the rank that visits them. */
void maths_enter_cell(Sandbox *sandbox, int64_t i, int64_t j, int64_t k);

/* Mixes bits, one to one. */
uint64_t scramble(uint64_t bits);

#endif
