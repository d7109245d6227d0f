/* What tables and HDF5 files share when `initial.row` reads them. */
#ifndef RAPIDITY_INITIAL_INITIAL_ROW_H
#define RAPIDITY_INITIAL_INITIAL_ROW_H

#include "initial/initial_data.h"

/* The index of a coordinate that a row may give, or NO_NAME. */
int row_coordinate(const char *name);
/* The column of a name, whatever its letter case, and with `_` for a space. */
rap_status row_find_column(const InitialData *columns, const char *name, int *column, rap_error *error);

/* Settles the names, axes and geometry of `data` from the coordinates of the first row. The names are in the
 * order of `RowOutput.at`. */
rap_status row_interpret(InitialData *data, unsigned given, bool profile, rap_error *error);
/* Refuses a result that does not go with that of the first row. */
rap_status row_check(const InitialData *data, unsigned given, const RowOutput *output, rap_error *error);

/* Adds to a refusal the columns, unless it has them, and a function to start from. */
void row_suggest(const InitialData *columns, rap_error *error);

#endif
