/* Where any table has its rows, and what it calls its columns. No name is expected. */
#ifndef RAPIDITY_INITIAL_INITIAL_SHEET_H
#define RAPIDITY_INITIAL_INITIAL_SHEET_H

#include "initial/initial_line.h"

typedef struct {
    InitialData columns; /* their names, which may be empty, and warnings */
    char **lines;
    long line_count, first; /* the first row, counted from 0 */
    char separator;
    Row row;
} Sheet;

/* Cuts `text` into lines. Close the sheet whatever this returns. */
rap_status sheet_open(const InitialData *data, char *text, Sheet **opened, rap_error *error);
void sheet_close(Sheet *sheet);
/* Splits a line into `row`, and counts its entries. */
int sheet_split(Sheet *sheet, long line);
/* A label such as `12:` counts as a number. */
bool sheet_number(Entry entry, double *value);

#endif
