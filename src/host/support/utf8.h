/* Text from users and file systems, made fit for formats that must be UTF-8. */
#ifndef RAPIDITY_SUPPORT_UTF8_H
#define RAPIDITY_SUPPORT_UTF8_H

/* The bytes of the well-formed character at `text`, which ends with a zero; 0 if there is none. */
int utf8_length(const char *text);

/* A copy to free(), with U+FFFD for each byte that is not part of a character. NULL without memory. */
char *utf8_copy(const char *text);

#endif
