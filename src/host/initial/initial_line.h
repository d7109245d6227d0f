/* One line of a text table: its entries, its numbers and its comment. */
#ifndef RAPIDITY_INITIAL_INITIAL_LINE_H
#define RAPIDITY_INITIAL_INITIAL_LINE_H

#include "initial/initial_data.h"

#define BLANKS " \t"

typedef struct {
    const char *start;
    int length;
} Entry;

typedef struct {
    Entry entries[MOST_NAMES];
    int count;  /* which can exceed the room for them */
    int filled; /* the count without the empty ones at the end */
} Row;

/* As a separator: a tab, or two blanks or more, which leaves names of several words whole. */
enum { WIDE_GAP = 1 };

/* A header without the marks that make it a comment. */
const char *line_after_marks(const char *line);
void line_split(const char *line, char separator, Row *row);
/* Takes a decimal comma, and Fortran's exponent D. */
bool entry_number(Entry entry, double *value);
/* Typeset minus signs and spaces become plain ones. */
void line_make_plain(char *text);
bool line_is_comment(const char *line);
void line_cut_comment(char *line);
/* Whether a third of a line are numbers, unlike a title, a header or a row of units. Below a header one
 * number is enough, so that a first row with gaps is not passed over. */
bool line_holds_numbers(const char *line, bool below_header);
/* Words and gaps are no velocity, unless their column is named like one; but 0.3c may be. */
bool entry_is_nonzero(Entry entry, bool named_velocity);

#endif
