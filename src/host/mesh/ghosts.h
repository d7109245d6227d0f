/* The ghost cells of a mesh. */
#ifndef RAPIDITY_MESH_GHOSTS_H
#define RAPIDITY_MESH_GHOSTS_H

#include "mesh/mesh.h"

#define ghosts_begin VARIANT(ghosts_begin)
#define ghosts_end VARIANT(ghosts_end)
#define ghosts_of_shares VARIANT(ghosts_of_shares)
#define ghosts_of_budgets VARIANT(ghosts_of_budgets)

/* Fills the ghost cells of a stage's input, and finds its inlets. Those that belong to other ranks are under
 * way until `ghosts_end`. */
void ghosts_begin(Mesh *mesh, const Pass *pass);
void ghosts_end(Mesh *mesh, const Pass *pass);

/* The fallback's shares in the first ghost cells, across periodic sides and ranks' borders. */
void ghosts_of_shares(Mesh *mesh);

/* The first ghost cells' tracer budgets. */
void ghosts_of_budgets(Mesh *mesh);

#endif
