/* A text table of any layout, read through `initial.row`. Both functions cut `text` into lines. */
#ifndef RAPIDITY_INITIAL_INITIAL_ROW_TABLE_H
#define RAPIDITY_INITIAL_INITIAL_ROW_TABLE_H

#include "initial/initial_data.h"

/* Reads every row into `data`, once and in order. */
rap_status row_table_read(InitialData *data, char *text, rap_error *error);
/* Adds to a refusal how `initial.row` would read the table, if it could. */
void row_table_suggest(const InitialData *data, char *text, rap_error *error);

#endif
