/* Numbers to and from text, with a decimal point whatever the program's locale. */
#ifndef RAPIDITY_SUPPORT_NUMBERS_H
#define RAPIDITY_SUPPORT_NUMBERS_H

#include <locale.h>
#include <stdbool.h>

typedef struct {
    char text[32];
} NumberText;

/* Short text that reads back as the same double. */
NumberText number_text(double value);

/* Reads a number at `*text` and moves past it and the spaces after it. False if there is none. */
bool number_scan(const char **text, double *value);

/* Puts the calling thread in the C locale, until locale_leave is given the result. */
locale_t locale_enter(void);
void locale_leave(locale_t previous);

#endif
