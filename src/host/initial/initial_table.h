/* A profile in a text table, as a program or a spreadsheet saved it. */
#ifndef RAPIDITY_INITIAL_INITIAL_TABLE_H
#define RAPIDITY_INITIAL_INITIAL_TABLE_H

#include "initial/initial_data.h"

#include <stddef.h>

/* Reads every row into `data`. */
rap_status table_read(InitialData *data, const char *bytes, size_t length, rap_error *error);

#endif
