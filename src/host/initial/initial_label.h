/* What a table says of a column besides its name, as in `rho (log10)` or `p [dyn/cm^2]`. */
#ifndef RAPIDITY_INITIAL_INITIAL_LABEL_H
#define RAPIDITY_INITIAL_INITIAL_LABEL_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    char text[256];
} Label;

/* Overwrites brackets and their contents with spaces, so that all else keeps its place. */
void label_blank_brackets(char *line);
/* For a message: with single spaces, and cut short with dots. */
Label label_of(const char *start, size_t length);
bool label_has_brackets(const Label *label);
/* Whether a word marks logarithms, as in `(log10)`, `[dex]` or `logRho`, but not `(log spaced)`. */
bool label_is_logarithm(const Label *label);

#endif
